from simframe._cli import main

main()
