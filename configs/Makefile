# Builds each job in this folder into build/<job>/, and again only when the job or something it reads has changed.
# Run it with `make -j2`. Each YAML file here counts as a job, so keep profiles in a folder below, or set JOBS.
FABRICATE ?= fabricate
JOBS ?= $(wildcard *.yaml)

all: $(JOBS:%.yaml=build/%/manifest.json)

# The manifest is replaced last, so it stands for all of a job's files.
build/%/manifest.json: %.yaml
	$(FABRICATE) run '$<' --out '$(@D)' --depfile 'build/$*.d' --quiet

-include $(JOBS:%.yaml=build/%.d)

.PHONY: all
