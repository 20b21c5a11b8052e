module example.com/eigsupport

go 1.24
