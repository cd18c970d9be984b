from popest.cli import main

main()
