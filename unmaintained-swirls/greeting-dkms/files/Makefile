obj-m = greeting.o
