from fieldqa.cli import main

main(prog_name="fieldqa")
