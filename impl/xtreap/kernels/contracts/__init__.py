"""What each kernel needs and gives. A contract has the module name and the name of its kernel."""
