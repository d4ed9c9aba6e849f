// The tokens that need context or look-ahead. The scanner keeps no state between tokens.
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum Token {
  NUMBER, FILE_NAME, OUTPUT_NAME, REDIRECT_OUT, REDIRECT_IN, BEFORE_BRACE, IGNORED_TEXT,
  DATA_NAME, DATA_DEFAULT, DATA_INCLUDE, VALUES, MEMBERS, LABELS, TEMPLATE, TRANSPOSE,
  MISSING_SEMICOLON, RECOVERING,
};

static inline void advance(TSLexer *lexer) { lexer->advance(lexer, false); }
static inline bool at_end(TSLexer *lexer) { return lexer->lookahead == 0 && lexer->eof(lexer); }
static inline bool is_space(int32_t c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }
static inline bool is_quote(int32_t c) { return c == '\'' || c == '"'; }
static inline bool is_hex(int32_t c) { return is_digit(c) || ((c | 32) >= 'a' && (c | 32) <= 'f'); }

static inline bool is_name_part(int32_t c) {
  // U+2000 to U+2BFF holds the dashes, quotes and relation signs that get pasted beside a number.
  bool letter = c >= 0xC0 && c != 0xD7 && c != 0xF7 && (c < 0x2000 || c > 0x2BFF);
  return is_digit(c) || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z') || letter;
}

static inline bool emit(TSLexer *lexer, enum Token token) {
  lexer->result_symbol = token;
  return true;
}

static inline bool emit_here(TSLexer *lexer, enum Token token) {
  lexer->mark_end(lexer);
  return emit(lexer, token);
}

#include "scan-data.h"

static bool scan_digits(TSLexer *lexer, bool hex) {
  bool any = false;
  for (; hex ? is_hex(lexer->lookahead) : is_digit(lexer->lookahead); any = true) advance(lexer);
  return any;
}

// Declines `2_shift`, which is a name, and leaves the dots of `1..9` alone.
static bool scan_number(TSLexer *lexer) {
  bool digits = false, hex = false, point = false;
  if (lexer->lookahead == '0') {
    advance(lexer);
    hex = (lexer->lookahead | 32) == 'x';
    if (hex) advance(lexer);
    digits = !hex;
  }
  digits |= scan_digits(lexer, hex);
  lexer->mark_end(lexer);
  if (lexer->lookahead == '.') {
    advance(lexer);
    if (lexer->lookahead == '.') return digits && emit(lexer, NUMBER);
    point = true;
    digits |= scan_digits(lexer, hex);
    lexer->mark_end(lexer);
  }
  if (!digits) return false;
  int32_t letter = lexer->lookahead | 32;
  if (hex ? letter == 'p' : letter == 'e' || letter == 'd') {
    advance(lexer);
    if (lexer->lookahead == '+' || lexer->lookahead == '-') advance(lexer);
    if (!scan_digits(lexer, false)) return point && emit(lexer, NUMBER);
    lexer->mark_end(lexer);
  }
  return (point || !is_name_part(lexer->lookahead)) && emit(lexer, NUMBER);
}

// After `>`, MathProg takes an expression, so anything that could be one is left to the parser.
static bool scan_file_name(TSLexer *lexer, enum Token token) {
  int32_t first = lexer->lookahead;
  if (first == '(' || first == '$' || first == '#' || first == '>' || first == '{') return false;
  Word word = {0};
  bool plain_name = true;
  for (int32_t c = first; !at_end(lexer); c = lexer->lookahead) {
    if (is_space(c) || is_quote(c) || c == ';' || c == ',' || c == '}') break;
    if (token == OUTPUT_NAME && (c == '[' || c == '(' || c == '&')) return false;
    if (c == '*' && first == '/' && word.length == 1) return false;
    plain_name &= is_name_part(c);
    append(&word, c);
    advance(lexer);
  }
  if (word.length == 0 || spells(&word, "table") || (token == OUTPUT_NAME && plain_name)) return false;
  return emit_here(lexer, token);
}

static bool scan_redirection(TSLexer *lexer, enum Token token) {
  int32_t arrow = lexer->lookahead;
  advance(lexer);
  if (lexer->lookahead == '=' || (arrow == '<' && (lexer->lookahead == '>' || lexer->lookahead == '<'))) {
    return false;
  }
  if (lexer->lookahead == '>') advance(lexer);
  return emit_here(lexer, token);
}

static bool scan(TSLexer *lexer, const bool *valid) {
  if (valid[RECOVERING]) return false;
  if (valid[VALUES] || valid[MEMBERS]) return scan_data(lexer, valid);

  bool new_line = false;
  lexer->mark_end(lexer);
  for (; is_space(lexer->lookahead); lexer->advance(lexer, true)) new_line |= lexer->lookahead == '\n';
  int32_t c = lexer->lookahead;

  if (valid[IGNORED_TEXT]) {
    if (at_end(lexer) || c == ';') return false;
    while (!at_end(lexer)) advance(lexer);
    return emit_here(lexer, IGNORED_TEXT);
  }
  if (valid[BEFORE_BRACE] && c == '}') return emit(lexer, BEFORE_BRACE);
  if (valid[REDIRECT_OUT] && c == '>') return scan_redirection(lexer, REDIRECT_OUT);
  if (valid[REDIRECT_IN] && c == '<') return scan_redirection(lexer, REDIRECT_IN);
  // A bare name on the next line is the next statement: the semicolon was forgotten.
  if (valid[FILE_NAME]) return !new_line && scan_file_name(lexer, FILE_NAME);
  if (valid[OUTPUT_NAME]) return scan_file_name(lexer, OUTPUT_NAME);
  return valid[NUMBER] && (is_digit(c) || c == '.') && scan_number(lexer);
}

#define DEFINE_SCANNER(name)                                                                     \
  void *tree_sitter_##name##_external_scanner_create(void) { return NULL; }                      \
  void tree_sitter_##name##_external_scanner_destroy(void *state) { (void)state; }               \
  unsigned tree_sitter_##name##_external_scanner_serialize(void *state, char *buffer) {          \
    (void)state, (void)buffer;                                                                   \
    return 0;                                                                                    \
  }                                                                                              \
  void tree_sitter_##name##_external_scanner_deserialize(void *state, const char *buffer,        \
                                                         unsigned length) {                      \
    (void)state, (void)buffer, (void)length;                                                     \
  }                                                                                              \
  bool tree_sitter_##name##_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid) { \
    (void)state;                                                                                 \
    return scan(lexer, valid);                                                                   \
  }
