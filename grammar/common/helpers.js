const commaSep1 = (rule) => seq(rule, repeat(seq(',', rule)));
const commaSep = (rule) => optional(commaSep1(rule));
const oneOf = (words) => (words.length === 1 ? words[0] : choice(...words));
const keyword = (...words) => field('keyword', oneOf(words));

module.exports = { commaSep, commaSep1, keyword, oneOf };
