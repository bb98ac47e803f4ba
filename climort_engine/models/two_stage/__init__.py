"""The field's standard model: a regression for each region and age group, then a meta-analysis over regions."""
