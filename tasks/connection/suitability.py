"""Whether a server that answers can be the store."""

import re
from typing import Any

from redis.exceptions import MasterDownError, NoPermissionError, ReadOnlyError, ResponseError

CLUSTER = "it is a Redis Cluster; anynash needs one master, with or without replicas"
_SENTINEL = "it is a sentinel, which stores nothing; write redis+sentinel://host:port/service"
_OLDEST_REDIS = 7
_TRANSIENT = ("NOREPLICAS", "MISCONF", "BUSY")
_KEY = "anynash:trial"
# What the scripts, the store and Celery send. An ACL judges a whole call, so each has arguments.
_CALLS = """
    append K 0, brpop K 0, del K, evalsha 0 0, exec, exists K, get K, getrange K 0 0, hdel K 0,
    hget K 0, hgetall K, hincrby K 0 0, hincrbyfloat K 0 0, hmget K 0, hset K 0 0, hstrlen K 0,
    incr K, llen K, lpop K, lpush K 0, multi, pexpire K 0, ping, pttl K, rpush K 0, sadd K 0,
    script load 0, set K 0, strlen K, time, unlink K, xadd K * 0 0, xrange K - +,
    xread streams K 0, zadd K 0 0, zcard K, zcount K 0 0, zrange K 0 0, zrangebyscore K 0 0,
    zrem K 0, zremrangebyscore K 0 0, zscore K 0
"""
_NEEDED = {
    "script|load" if words[0] == "script" else words[0]: " ".join(words)
    for words in map(str.split, _CALLS.replace("K", _KEY).split(","))
}
# Like the store's scripts, it may write, and it reads a key that it has not declared.
_TRIAL = f"""#!lua flags=allow-oom
local verdicts = {{}}
for at, call in ipairs(ARGV) do
  local words = {{}}
  for word in call:gmatch('%S+') do words[#words + 1] = word end
  local is_known, is_allowed = pcall(redis.acl_check_cmd, unpack(words))
  verdicts[at] = is_known and is_allowed and 1 or 0
end
if redis.acl_check_cmd('exists', '{_KEY}') then redis.call('EXISTS', '{_KEY}') end
return verdicts
"""


def unsuitability(client: Any, include_transient: bool = False) -> str | None:
    """Why it cannot, or None. A transient fault, such as a full disk, counts only if asked for."""
    try:
        greeting = client.execute_command("HELLO")  # unlike INFO, no ACL can deny it
    except ResponseError as error:
        if re.match("unknown command .select", str(error), re.IGNORECASE):
            return _SENTINEL
        if "unknown command" in str(error):
            return f"it is too old; anynash needs version {_OLDEST_REDIS} or later"
        return f"it refuses the connection: {error}"
    facts = dict(zip(greeting[::2], greeting[1::2], strict=True))
    if facts[b"mode"] == b"sentinel":
        return _SENTINEL
    if int((version := facts[b"version"].decode()).split(".")[0]) < _OLDEST_REDIS:
        return f"it is version {version}; anynash needs {_OLDEST_REDIS} or later"
    if facts[b"mode"] == b"cluster":
        return CLUSTER
    try:
        return _denials(client)
    except (ReadOnlyError, MasterDownError):
        return "it is a read-only replica; give the address of its master"
    except NoPermissionError as error:
        return f"its ACL must allow +script|load and +evalsha: {error}"
    except ResponseError as error:
        if str(error).startswith(_TRANSIENT):
            return f"it takes no writes for now: {error}" if include_transient else None
        return f"it cannot run anynash's Lua scripts, which do not declare their keys: {error}"


def _denials(client: Any) -> str | None:
    verdicts = client.register_script(_TRIAL)(args=[*_NEEDED.values()])
    denied = [name for name, is_allowed in zip(_NEEDED, verdicts, strict=True) if not is_allowed]
    if not denied:
        return None
    rules = " ".join(f"+{name}" for name in denied)
    if any(_KEY in _NEEDED[name] for name in denied):
        rules += ", on the keys ~anynash:*"
    return f"it denies or lacks commands that anynash needs; its ACL must allow {rules}"
