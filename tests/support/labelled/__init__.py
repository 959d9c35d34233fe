"""Shots whose peaks have known names, from four sources that share no code. They fit and test the weights."""
