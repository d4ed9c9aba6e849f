[
  (set_declaration) (param_declaration) (var_declaration) (arc_declaration)
  (objective_declaration) (constraint_declaration) (node_declaration) (check_statement)
  (problem_statement) (table_declaration)
  (command) (let_command) (block)
  (data_section) (set_data) (param_data)
  (comment) (ignored_text)
] @fold
