PYTHON ?= python3
TARGETS := table3 test check lint install dev clean

.PHONY: $(TARGETS)
$(TARGETS):
	@$(PYTHON) make.py $@ $(ARGS)
