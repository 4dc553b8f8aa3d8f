"""The subcommands of `kinloss`: each module has a `main(arguments)`."""
