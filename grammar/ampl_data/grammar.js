module.exports = require('../common/define-grammar')('ampl_data');
