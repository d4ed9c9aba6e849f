// Data statements (reference manual, A.12). The tree holds only their skeleton: which token is a
// key and which a value depends on the declaration. The scanner emits values in runs, and accepts
// anything up to the statement's end, so a slip in a table never sends the parser into recovery.

const body = ($, run) => seq(
  repeat(choice(run, $.template, $.transpose, $.table_header, ':=', '=', $.include)),
  choice(';', $.missing_semicolon),
);

const rules = {
  data_section: ($) => prec.right(seq($.data_command, repeat($._data_statement))),

  data_command: (_) => seq('data', ';'),

  _data_statement: ($) => choice($.set_data, $.param_data, $.default_symbol, $._any_mode),

  set_data: ($) => seq(
    'set', optional(field('name', alias($._data_name, $.identifier))), body($, alias($._members, $.values)),
  ),

  param_data: ($) => seq(
    choice('param', 'var'), optional(field('name', alias($._data_name, $.identifier))),
    optional(alias($._data_default, 'default')), body($, $.values),
  ),

  table_header: ($) => prec.right(seq(':', repeat($.labels))),

  include: ($) => seq(alias($._data_include, 'include'), field('file', choice($.file_name, $.string))),

  default_symbol: ($) => seq(
    choice(seq('defaultsym', optional(field('symbol', alias(/[^\s;#]+/, $.word)))), 'nodefaultsym'), ';',
  ),
};

module.exports = { rules };
