from ampl_lsp.cli.main import run

if __name__ == "__main__":
    run()
