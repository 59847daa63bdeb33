from _advecta_native.command import main

main("advecta")
