set PORTS ordered;
# <- keyword.type
#   ^ type
#         ^ keyword.modifier
param toll {PORTS} default Infinity;
#     ^ constant
#                          ^ constant.builtin
subject to Budget {p in PORTS: p in OPEN}:
#       ^ keyword.type
#          ^ label
#                  ^ variable.parameter
#                    ^ keyword.operator
  sum {1..3} sqrt(Sail.ub) <= drag(2.5);
# ^ keyword.operator
#            ^ function.builtin
#                      ^ property
#                          ^ operator
#                             ^ function.call
#                                  ^ number
include ports.run
# <- keyword.import
#       ^ string.special.path
for {PORTS} if _nvars then print 'go';
# <- keyword.repeat
#           ^ keyword.conditional
#              ^ variable.builtin
#                          ^ keyword
#                                ^ string
