all:
	cargo build --release

install:
	install -D -t $(DESTDIR)/usr/bin target/release/rust-greeting
	install -D -m 644 -t $(DESTDIR)/usr/share/man/man1 rust-greeting.1
