require('ampl.buffer').prepare()
