from tui_market.cli.main import main

if __name__ == "__main__":
    main()
