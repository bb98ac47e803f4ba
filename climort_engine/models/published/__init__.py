"""The paper's four models: Lee-Carter and Li-Lee, each with and without the climate component."""
