export const LANGUAGES = ['ampl', 'ampl-dat', 'ampl-run'];

const OTHER_OPENINGS: [RegExp, string][] = [
  [/^\s*<(\?xml|!--|!ENTITY|!ELEMENT)/, 'xml'],
  [/^#!.*[/ ](ba|da|k|z)?sh\b/, 'shellscript'],
];

/** DTD modules end in .mod too, and shell installers in .run; only their text tells. */
export function otherLanguage(firstLine: string): string | undefined {
  return OTHER_OPENINGS.find(([opening]) => opening.test(firstLine))?.[1];
}
