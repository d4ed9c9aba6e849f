" Until the parsers are built, data is coloured by Neovim's own rules for AMPL.
runtime! syntax/ampl.vim
