#!/bin/sh
# Stands for npm, Maven or pip: it needs a token to fetch the application's libraries.
test -s "$1" && echo 'fetched 3 libraries'
