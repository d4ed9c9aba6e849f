// VS Code finds markup in most strings that it shows. Names from users' files must stay text.

export function inHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Status items and pick lists read `$(name)` as an icon. */
export function inLabel(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, '\\$&');
}

/** Notifications read `[title](target)` as a link, which may run a command, and have no escape. */
export function inNotification(text: string): string {
  return text.replaceAll('](', '] (');
}
