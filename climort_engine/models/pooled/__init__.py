"""The pooled model: a hierarchical model of counts that shares strength across ages and regions."""
