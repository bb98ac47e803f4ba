"""Icons, style and help pages. Installed under the name climort_resources."""
