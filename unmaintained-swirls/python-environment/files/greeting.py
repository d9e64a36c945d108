import six


def main():
    print("Hello from", six.__file__)
