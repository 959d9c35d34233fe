"""imc FAMOS files.

Among the readers, it imports only common.
"""
