# `make theorems` at the top runs this. Coq works on a copy, so that this folder holds sources only.
BUILD := ../../build/coq
SOURCES := $(filter-out Assumptions.v,$(wildcard *.v */*.v))
PYTHON ?= python3

.PHONY: all proofs tie extracted copy
all: proofs tie

proofs: extracted
	@! grep -nwE 'Admitted|admit|Axiom|Parameter|Unset' $(SOURCES)
	@$(MAKE) --no-print-directory -C $(BUILD)
	@cd $(BUILD) && coqc -R . XTreap Assumptions.v | tee assumptions.txt
	@test "$$(grep -c '^Print Assumptions' Assumptions.v)" = \
	  "$$(grep -cx 'Closed under the global context' $(BUILD)/assumptions.txt)"
	@echo "proved: each statement in Assumptions.v, from no axiom"

tie: extracted
	$(PYTHON) -m tie
	$(PYTHON) -m pytest --quiet -o pythonpath=proofs_notes/coq test_tie.py

extracted: copy
	@$(MAKE) --no-print-directory -C $(BUILD) tie/Extract.vo

copy:
	@command -v coqc >/dev/null || { echo "Nothing was checked: Coq is missing." \
	  "On Debian or Ubuntu: sudo apt-get install coq (tested with 8.16)"; exit 1; }
	@for file in $(SOURCES) Assumptions.v; do mkdir -p $(BUILD)/$$(dirname $$file); \
	  cmp -s $$file $(BUILD)/$$file || cp $$file $(BUILD)/$$file; done
	@cd $(BUILD) && coq_makefile -R . XTreap $(SOURCES) -o Makefile
