[
  (set_declaration) (param_declaration) (var_declaration) (arc_declaration)
  (objective_declaration) (constraint_declaration) (node_declaration) (check_statement)
  (problem_statement) (table_declaration)
  (command) (let_command) (fix_command) (option_command)
  (set_data) (param_data)
  (block) (indexing) (parenthesized) (tuple) (call) (subscripted) (reduction)
] @indent.begin

; A body in braces indents itself.
([
  (for_command body: (_) @_body)
  (if_command "then" . body: (_) @_body)
] @indent.begin
  (#not-match? @_body "^[{]"))

(if_command "else" @indent.branch)

[")" "]" "}" ";"] @indent.branch
["}" ")"] @indent.end

[(comment) (ignored_text)] @indent.auto
(string) @indent.ignore
