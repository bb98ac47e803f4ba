"""Eurostat and NASA POWER on the loopback address. They refuse whatever the real services are known to refuse."""

import datetime
import json
import re
import threading
from collections import deque
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np

from climort_engine.common.ages import AgeGroup
from climort_engine.common.weeks import week_labels
from climort_engine.files.reading import days_of
from tests.support import readings_of

EUROSTAT, POWER = "/eurostat/api/dissemination/statistics/1.0/data/", "/api/temporal/daily/point"
FIVES = {"Y_LT5": (0, 4)} | {f"Y{age}-{age + 4}": (age, age + 4) for age in range(5, 85, 5)}
OF_DEATHS = FIVES | {"Y85-89": (85, 89), "Y_GE90": (90, 104), "TOTAL": (0, 104)}
OF_PEOPLE = FIVES | {f"Y_GE{age}": (age, 104) for age in (75, 80, 85)} | {"TOTAL": (0, 104)}
# The lengths of the codes that each data set has, and its first year.
SETS = {
    "demo_r_mwk_05": ((2,), 2000),
    "demo_r_mwk2_05": ((2, 3, 4), 2000),
    "demo_r_mweek3": ((2, 3, 4, 5), 2000),
    "demo_pjangroup": ((2,), 1960),
    "demo_r_pjangroup": ((2, 3, 4), 1990),
    "demo_r_pjangrp3": ((2, 3, 4, 5), 2014),
    "proj_25np": ((2,), 2025),
    "proj_25rp5": ((5,), 2025),
}


def by_single_age(wide):
    """[age, period], with each group's whole number shared out over its ages."""
    single = np.zeros((105, wide.shape[1]))
    for label, row in wide.iterrows():
        group = AgeGroup.from_label(label)
        ages = np.arange(group.first, min(group.last, 104) + 1)
        single[ages] = (row.to_numpy() + np.arange(len(ages))[:, None]) // len(ages)
    return single


class Services(ThreadingHTTPServer):
    def __init__(self, data, regions):
        """`regions` gives each code a region of the data, with its latitude and longitude."""
        super().__init__(("127.0.0.1", 0), Handler)
        self.tables, self.regions = {each.kind: each.table for each in readings_of(data)}, regions
        self.faults, self.requests = deque(), []
        self.thread = threading.Thread(target=self.serve_forever, args=(0.01,))
        self.thread.start()

    @property
    def address(self):
        return f"http://127.0.0.1:{self.server_port}"

    def stop(self):
        self.shutdown()
        self.server_close()
        self.thread.join()

    def eurostat(self, name, query):
        if name not in SETS:
            return 404, {"error": [{"status": 404, "id": 100, "label": f"ERR_NOT_FOUND_4: {name}"}]}
        is_projection, is_deaths = name.startswith("proj"), "_mw" in name
        if query.keys() - {"format", "lang", "sex", "geo", "age", "unit", *["projection"] * is_projection}:
            return 400, {"error": [{"status": 400, "label": "INVALID_QUERY_DIMENSION"}]}
        if query.get("format") != ["JSON"] or "geo" not in query or query.get("sex") != ["T"]:
            return 413, {"error": [{"status": 413, "label": "EXTRACTION_TOO_BIG"}]}
        codes = [code for code in query["geo"] if code in self.regions and len(code) in SETS[name][0]]
        ages, values, times = OF_DEATHS if is_deaths else OF_PEOPLE, [], []
        for code in codes:
            kind, period = ("deaths", "week_ending") if is_deaths else ("population", "year")
            rows = self.tables[kind][self.tables[kind]["region"] == self.regions[code][0]]
            wide = rows.pivot(index="age_group", columns=period, values=kind)
            if is_projection:
                wide = wide.iloc[:, [-1] * 16].set_axis(range(2025, 2101, 5), axis=1)
            wide = wide if is_deaths else wide.loc[:, SETS[name][1] :]
            times = list(week_labels(days_of(wide.columns.to_series()))) if is_deaths else list(map(str, wide.columns))
            single = by_single_age(wide) + (0 if is_deaths else 20_000 * (np.arange(105) < 20)[:, None])
            values.append([single[first : last + 1].sum(axis=0) for first, last in ages.values()])
        axes = {
            "freq": ["W" if is_deaths else "A"],
            "sex": ["T"],
            "unit": ["NR"],
            "geo": codes,
            "age": list(ages),
            "time": times,
        }
        return 200, {
            "version": "2.0",
            "class": "dataset",
            "label": "Deaths by week" if is_deaths else "Population on 1 January by age group",
            "value": {str(at): value for at, value in enumerate(np.ravel(values).tolist()) if np.isfinite(value)},
            "status": {str(len(times) - 1): "p"} if codes else {},
            "id": list(axes),
            "size": list(map(len, axes.values())),
            "dimension": {
                axis: {"category": {"index": dict(map(reversed, enumerate(own)))}} for axis, own in axes.items()
            },
            "extension": {"id": name.upper()},
        }

    def power(self, query):
        asked = {name: own[0] for name, own in query.items()}
        needed = {"parameters", "community", "latitude", "longitude", "start", "end"}
        if needed - asked.keys() or not all(re.fullmatch(r"\d{8}", asked[name]) for name in ("start", "end")):
            return 422, {"detail": [{"msg": "Field required"}]}
        if asked["start"] < "19810101" or not asked["start"] <= asked["end"] <= f"{datetime.date.today():%Y%m%d}":
            return 422, {"messages": ["Your dates are out of range."]}
        if (asked["parameters"], asked.get("format"), asked.get("time-standard")) != (
            "T2M,T2M_MIN,T2M_MAX",
            "csv",
            "LST",
        ):
            return 422, {"messages": ["One of your parameters is incorrect."]}
        north, east = float(asked["latitude"]), float(asked["longitude"])
        region = min(self.regions.values(), key=lambda own: abs(own[1] - north) + abs(own[2] - east))[0]
        days = np.arange(
            *(np.datetime64(datetime.date.fromisoformat(asked[name])) + at for at, name in enumerate(("start", "end")))
        )
        table = self.tables["climate"].query("region == @region", local_dict={"region": region}).set_index("date")
        rows = table.reindex(days.astype("M8[s]"))[["mean", "min", "max"]].fillna(-999)
        head = (
            f"-BEGIN HEADER-\r\nNASA/POWER Daily Data\r\nDates: 01/01/1981 through {days[-1].item():%m/%d/%Y} "
            f"in LST\r\n"
            "-END HEADER-\r\nYEAR,MO,DY,T2M,T2M_MIN,T2M_MAX\r\n"
        )
        return 200, head + "".join(
            f"{d.year},{d.month},{d.day},{a:.2f},{b:.2f},{c:.2f}\r\n" for d, a, b, c in rows.itertuples()
        )


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parts, server = urlsplit(self.path), self.server
        server.requests.append(self.path)
        if parts.path == POWER:
            status, body = server.power(parse_qs(parts.query))
        else:
            status, body = server.eurostat(parts.path.removeprefix(EUROSTAT), parse_qs(parts.query))
        body, headers = (body if isinstance(body, str) else json.dumps(body)).encode(), {}
        if server.faults and (fault := server.faults.popleft()):
            status, body, headers = fault(body)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
