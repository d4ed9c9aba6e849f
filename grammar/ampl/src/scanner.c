#include "tree_sitter/parser.h"

#include "../../common/scanner.h"

DEFINE_SCANNER(ampl)
