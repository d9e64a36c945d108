module example.org/go-greeting

go 1.19
