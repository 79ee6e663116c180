-- A sweep that is stopped while its workers wait for checkers leaves nothing behind.
local t = require "testing"

assert(os.execute("mkdir bin"))
-- Like PRISM's, this command is a script that starts the real program.
t.write("bin/storm", '#!/bin/sh\nsleep 60 &\necho "$$ $!" >>processes\nwait\n')
assert(os.execute("chmod +x bin/storm"))
t.write("m.prism", "")
-- Of three workers, two start a checker, and one waits for the first one's model.
t.write("checked.lua", [[return { grid = { model = "m.prism", checker = "storm",
    constants = { K = { 1, 2 } }, agents = { 1, 2 } } }]])

local function await(condition)
    return os.execute(("for _ in $(seq 200); do %s && exit; sleep 0.05; done; exit 1"):format(
        condition))
end

local function is_running(process)
    local pipe <close> = assert(io.popen("ps -o stat= -p " .. process))
    return pipe:read("a"):find("^%s*[^Z%s]") ~= nil
end

-- Starts a sweep in a process group of its own, and signals it once two workers are busy. With
-- the prefix "-", the whole group gets the signal, as from a terminal. Returns how the sweep ended.
local function stop_sweep(script, signal, prefix)
    assert(os.execute("rm -rf tmp mssp.db* && mkdir tmp && : >processes"))
    local sweep = assert(io.popen(([[echo $$; TMPDIR="$PWD/tmp" PATH="$PWD/bin:$PATH" \
        exec env --default-signal setsid %s sweep %s --workers 3 >log 2>&1]]):format(
        t.quote(t.program), script)))
    local parent = sweep:read("l")
    local has_started = await('[ "$(wc -l <processes)" -eq 2 ]')
    assert(os.execute(("kill -%s %s%s"):format(signal, prefix, parent)))
    local _, how, code = sweep:close()
    assert(has_started, t.read("log"))
    return how .. " " .. code
end

local function check_nothing_is_left()
    for process in t.read("processes"):gmatch("%d+") do
        assert(not is_running(process), "a process is left")
    end
    assert(os.remove("tmp")) -- only if it is empty
    t.equal(t.json("sql 'SELECT * FROM jobs'").rows, {}) -- being stopped is no failure of a job
end

for signal, ending in pairs { INT = "exit 1", TERM = "signal 15", HUP = "signal 1" } do
    for prefix, whom in pairs { [""] = "the sweep", ["-"] = "its process group" } do
        t.case(("SIG%s to %s"):format(signal, whom), function()
            t.equal(stop_sweep("checked.lua", signal, prefix), ending)
            check_nothing_is_left()
        end)
    end
end

t.case("the workers of a sweep that is killed clean up by themselves", function()
    t.equal(stop_sweep("checked.lua", "KILL", ""), "signal 9")
    assert(await('[ -z "$(ls -A tmp)" ]'))
    check_nothing_is_left()
end)

t.case("workers that do not answer SIGTERM are killed", function()
    t.write("frozen.lua", [[return { grid = { job = { 1, 2 } }, instance = function()
        os.execute("kill -STOP $PPID; echo $PPID >>processes")
    end }]])
    t.equal(stop_sweep("frozen.lua", "TERM", ""), "signal 15")
    check_nothing_is_left()
end)

t.finish()
