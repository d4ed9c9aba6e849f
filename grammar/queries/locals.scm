; A dummy lives as long as the statement or operator that owns its indexing. Declared names are
; global, so they are hoisted out of that scope.

[
  (source_file)
  (set_declaration) (param_declaration) (var_declaration) (arc_declaration)
  (objective_declaration) (constraint_declaration) (node_declaration) (check_statement)
  (problem_statement) (table_declaration) (table_group) (coefficient)
  (command) (assignment) (for_command)
  (reduction) (quantifier) (counting) (cardinality) (iterated)
] @local.scope

((set_declaration name: (identifier) @local.definition.type)
  (#set! definition.type.scope "global"))

((param_declaration name: (identifier) @local.definition.constant)
  (#set! definition.constant.scope "global"))

([
  (var_declaration name: (identifier) @local.definition.var)
  (arc_declaration name: (identifier) @local.definition.var)
  (objective_declaration name: (identifier) @local.definition.var)
  (constraint_declaration name: (identifier) @local.definition.var)
  (node_declaration name: (identifier) @local.definition.var)
]
  (#set! definition.var.scope "global"))

(function_declaration name: (identifier) @local.definition.function)

(indexing ["{" ","] . (membership left: (identifier) @local.definition.parameter))
(indexing ["{" ","] . (membership left: (tuple (identifier) @local.definition.parameter)))

(identifier) @local.reference
