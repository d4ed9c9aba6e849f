module.exports = require('../common/define-grammar')('ampl');
