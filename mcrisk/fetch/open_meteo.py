"""ERA5 from Open-Meteo's historical weather API."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import requests

from mcrisk.arguments import argument
from mcrisk.errors import InputError, ServiceError
from mcrisk.fetch.download import WindYear
from mcrisk.version import VERSION

FREE_URL = "https://archive-api.open-meteo.com/v1/archive"
CUSTOMER_URL = "https://customer-archive-api.open-meteo.com/v1/archive"
KEY_VARIABLE = "OPEN_METEO_API_KEY"

_HEIGHTS_M = (10, 100)
_TIMEOUT_S = (15, 120)  # to connect, and to answer
_WAITS_S = (2, 10, 30)
_MINUTE_S = 61
_KEY_REFUSED = (401, 403)
# The free API allows 600 calls a minute, and counts every two weeks of data as a call.
_PAUSE_S = 3


class OpenMeteo:
    name = "open-meteo"
    first_year = 1940
    credit = (
        "Weather data by Open-Meteo.com (CC BY 4.0). ERA5 by Hersbach et al. and the Copernicus "
        "Climate Change Service (doi:10.24381/cds.adbb2d47)."
    )
    terms = (
        "Open-Meteo's free API is for non-commercial use. For paid work its archive needs the "
        f"Professional plan or a higher one; put that key in {KEY_VARIABLE}. "
        "Credit Open-Meteo and Copernicus, as the file's first line does."
    )

    def __init__(self, url: str | None, tell: Callable[[str], None]) -> None:
        if url is not None and not url.startswith(("http://", "https://")):
            raise InputError(f"{argument('url')}: must start with http:// or https://, not {url}.")
        # The key is Open-Meteo's own, and goes to no other server.
        self._key = None if url else os.environ.get(KEY_VARIABLE) or None
        self.url = url or (CUSTOMER_URL if self._key else FREE_URL)
        self._tell, self._asked = tell, False

    def fetch_year(self, at: tuple[float, float], year: int, scratch: Path) -> WindYear:
        if self._asked and self.url == FREE_URL:
            time.sleep(_PAUSE_S)
        self._asked = True
        names = {height: f"wind_speed_{height}m" for height in _HEIGHTS_M}
        reply = self._ask(
            {
                "latitude": at[0],
                "longitude": at[1],
                "start_date": f"{year}-01-01",
                "end_date": f"{year}-12-31",
                "hourly": ",".join(names.values()),
                "wind_speed_unit": "ms",  # the default is km/h
                "timezone": "GMT",
                "models": "era5",  # the default changes model over the years
                "cell_selection": "nearest",  # the default prefers land, even for a site at sea
                "apikey": self._key,
            }
        )
        try:
            units = {reply["hourly_units"][name] for name in names.values()}
            if units != {"m/s"} or reply["utc_offset_seconds"]:
                raise ServiceError("the service did not answer in m/s and UTC, as it was asked to.")
            return WindYear(
                times=np.array(reply["hourly"]["time"], "M8[m]"),
                speeds_ms={h: np.array(reply["hourly"][name], float) for h, name in names.items()},
                cell=(float(reply["latitude"]), float(reply["longitude"])),
            )
        except (KeyError, TypeError, ValueError):
            raise ServiceError("the service's reply holds no hourly wind.") from None

    def _ask(self, query: dict[str, Any]) -> Any:
        for wait_s in (*_WAITS_S, None):
            least_wait_s = 0
            try:
                response = requests.get(
                    self.url, query, headers={"User-Agent": f"mcrisk/{VERSION}"}, timeout=_TIMEOUT_S
                )
                if response.ok:
                    return response.json()
            except requests.RequestException as error:
                # Its own text would show the address, and with it the key.
                trouble = f"no whole reply came ({type(error).__name__})."
            else:
                trouble = f"the service answered {response.status_code}: {self._reason(response)}"
                if self._key and response.status_code in _KEY_REFUSED:
                    trouble += " The archive needs a key of the Professional plan or a higher one."
                least_wait_s = _wait_before_retry_s(response, trouble)
            if wait_s is not None:
                self._tell(f"Trying again in {max(wait_s, least_wait_s)} s, since {trouble}")
                time.sleep(max(wait_s, least_wait_s))
        raise ServiceError(trouble)

    def _reason(self, response: requests.Response) -> str:
        try:
            reason = str(response.json()["reason"])
        except (ValueError, KeyError, TypeError):
            reason = response.reason
        return (reason.replace(self._key, "…") if self._key else reason)[:300].rstrip(".") + "."


def _wait_before_retry_s(response: requests.Response, trouble: str) -> int:
    """Raises where trying again soon cannot help: a bad request, or an hour's or a day's limit."""
    asked = response.headers.get("Retry-After", "")
    is_limit = response.status_code == requests.codes.too_many_requests
    wait_s = int(asked) if asked.isdecimal() else _MINUTE_S * is_limit
    is_long_limit = any(span in trouble.lower() for span in ("hourly", "daily", "monthly"))
    if (
        (is_limit and is_long_limit)
        or wait_s > 2 * _MINUTE_S
        or not (is_limit or response.status_code >= 500)
    ):
        raise ServiceError(trouble)
    return wait_s
