// libFuzzer harness for the grammar's scanner. It stands in for the parser: the first bytes say
// which tokens are valid, and the scanner is called from every token's end to the end of the text.
#include <assert.h>

#include "tree_sitter/parser.h"

void *tree_sitter_ampl_external_scanner_create(void);
void tree_sitter_ampl_external_scanner_destroy(void *state);
bool tree_sitter_ampl_external_scanner_scan(void *state, TSLexer *lexer, const bool *valid);

enum { CHOICE_BYTES = 4 };

typedef struct {
  TSLexer lexer;
  const uint8_t *text;
  size_t size, at, end, steps;
} Input;

static void advance(TSLexer *lexer, bool skip) {
  Input *input = (Input *)lexer;
  assert(++input->steps <= input->size + 64);  // A scanner that loops at the end would hang.
  input->at += input->at < input->size;
  lexer->lookahead = input->at < input->size ? input->text[input->at] : 0;
}

static void mark_end(TSLexer *lexer) { ((Input *)lexer)->end = ((Input *)lexer)->at; }
static bool at_end(const TSLexer *lexer) { return ((const Input *)lexer)->at >= ((const Input *)lexer)->size; }

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < CHOICE_BYTES) return 0;
  bool valid[8 * CHOICE_BYTES];
  for (int n = 0; n < 8 * CHOICE_BYTES; n++) valid[n] = data[n / 8] >> n % 8 & 1;
  Input input = {{.advance = advance, .mark_end = mark_end, .eof = at_end}, data + CHOICE_BYTES, size - CHOICE_BYTES};
  void *state = tree_sitter_ampl_external_scanner_create();
  for (size_t start = 0; start <= input.size;) {
    input.at = input.end = start;
    input.steps = 0;
    input.lexer.lookahead = start < input.size ? input.text[start] : 0;
    bool found = tree_sitter_ampl_external_scanner_scan(state, &input.lexer, valid);
    assert(!found || (input.lexer.result_symbol < sizeof valid && input.end <= input.size));
    start = found && input.end > start ? input.end : start + 1;
  }
  tree_sitter_ampl_external_scanner_destroy(state);
  return 0;
}
