"""Which run of which climate model a NetCDF file is from, by the attributes of CMIP5, CMIP6 and CORDEX."""

from collections.abc import Mapping


def run_name(attributes: Mapping[str, object]) -> str:
    """The same for a run's past and future, and for all its variables. Empty if the file does not say."""
    said = {name.lower(): str(value).strip() for name, value in attributes.items()}

    def first(*names: str) -> str:
        return next(filter(None, map(said.get, names)), "")

    # CORDEX also gives "driving model, experiment, member" in one attribute, and some files give only that.
    parts = [part.strip() for part in first("driving_experiment").split(",")]
    in_one = parts if len(parts) == 3 else ["", "", ""]
    model = first("source_id", "model_id", "cmip6_source_id")
    driver = first("driving_source_id", "driving_model_id") or in_one[0]
    if not (model or driver):
        return ""
    cmip5 = zip("rip", map(first, ("realization", "initialization_method", "physics_version")), strict=True)
    member = (
        first("driving_variant_label", "driving_model_ensemble_member")
        or in_one[2]
        or first("variant_label")
        or "".join(letter + number for letter, number in cmip5 if number)
    )
    version = first("version_realization", "rcm_version_id")
    adjusted = first("bc_method_id"), first("bc_observation_id")
    return " ".join(filter(None, (model, version, driver and f"driven by {driver}", member, *adjusted)))
