build: 86009
