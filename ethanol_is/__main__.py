from ethanol_is.cli import main

if __name__ == "__main__":
    main()
