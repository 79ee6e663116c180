local t = require "testing"

t.fork("fork")

t.case("--json has the promised fields", function()
    local answer, errors = t.json("solve fork.tra --agents 2 --no-store")
    t.equal(errors, "")
    t.equal({ answer.solver, answer.agents, answer.states, answer.choices, answer.transitions },
        { "response", 2, 6, 7, 8 })
    t.equal({ #answer.instance, answer.cached, answer.notes }, { 64, false, {} })
    t.near(answer.value, 1.5)
    t.near(answer.value_lower, 1.5)
    t.near(answer.baseline, 2)
    t.near(answer.gap, answer.value / answer.lower_bound - 1)
    t.near(answer.lower_bound, 1.5)
    t.near(answer.coordinated_bound, 1.5)
    assert(answer.seconds >= 0)
    t.equal(t.read("mssp.db"), nil)
end)

t.case("an infinite value is an answer", function()
    local answer = t.json("solve fork.tra --from 1 --to 0 --no-store")
    t.equal({ answer.status, answer.value }, { "infinite" })
    t.contains(t.mssp("solve fork.tra --to 'at>9' --no-store"), "No state is a target")
end)

t.case("the report tells the value, the gain and the routes", function()
    local report = t.mssp("solve fork.tra --agent 0 goal --agent init 5 --no-store")
    t.contains(report, "Expected steps to the first arrival: 1.5\n")
    t.contains(report, "(2): 25% fewer steps")
    t.contains(report, "safe to (at=1), walk to (at=5, done=true), arrive.")
    t.contains(t.mssp("solve fork.tra --agents 2 --solver lp --no-store"), "at most ")
end)

t.case("the store is --store, else $MSSP_STORE, else mssp.db", function()
    for _, cached in ipairs { false, true } do
        t.equal(t.json("solve fork.tra").cached, cached)
        t.equal(t.json("solve fork.tra", 0, "MSSP_STORE=env.db").cached, cached)
        t.equal(t.json("solve fork.tra --store flag.db", 0, "MSSP_STORE=env.db").cached, cached)
    end
    assert(t.read("mssp.db") and t.read("env.db") and t.read("flag.db"))
end)

t.case("an unusable default store is a warning, a named one an error", function()
    local answer, errors = t.json("solve fork.tra", 0, "MSSP_STORE=absent/a.db")
    t.near(answer.value, 2)
    t.contains(errors, "warning")
    t.refused("solve fork.tra --store absent/a.db", 1, "absent/a.db")
end)

t.case("a saved strategy is valued, but not on another model", function()
    t.mssp("solve fork.tra --agents 2 --output s.json")
    t.near(t.json("evaluate fork.tra s.json --agents 2").value, 1.5)
    t.near(t.json("evaluate fork.tra s.json --runs 2000").simulation.mean, 1.5, 0.1)
    t.contains(t.mssp("evaluate fork.tra s.json"), "first arrival: 1.5\n")
    t.contains(t.json("evaluate fork.tra s.json --from 1").notes[1], "other starts")
    t.refused("evaluate fork.tra s.json --agents 3", 1, "agents")
    t.refused("evaluate " .. t.quote(t.city) .. " s.json", 1, "model")
end)

t.case("the answer outlives a strategy file that cannot be written", function()
    local answer, errors = t.json("solve fork.tra --output absent/s.json", 1)
    t.near(answer.value, 2)
    t.contains(errors, "absent/s.json")
end)

t.case("bad input is status 1, and says what to choose from", function()
    t.refused("solve absent.tra", 1, "absent.tra")
    t.refused("solve fork.tra --to nowhere --json", 1, "goal")
    t.refused("solve " .. t.fork("two", '0="init" 1="goal"\n0: 0\n1: 0\n5: 1\n'), 1, "--from")
    t.refused("solve " .. t.fork("aimless", '0="init"\n0: 0\n'), 1, "--to")
end)

-- Runs a long command, and presses Ctrl-C once its solver has begun. The exit status is printed last.
local function interrupt(command)
    t.write("interrupt.lua", [[
        local mssp = require "mssp"
        local solve, sent = mssp.solve, false
        function mssp.solve(instance, options)
            function options.progress()
                sent = sent or io.popen("kill -INT $PPID"):close()
            end
            return solve(instance, options)
        end
        local command, model = ...
        print("status " .. require("mssp.cli").main {
            command, model, "--agents", "5", "--solver", "autohit", "--steps", "1000000000" })
    ]])
    return t.mssp(("run interrupt.lua %s %s"):format(command, t.quote(t.city)), 0,
        "env --default-signal=INT")
end

t.case("Ctrl-C prints the best so far", function()
    local report = interrupt("solve")
    t.contains(report, "Interrupted: this is the best strategy so far")
    t.contains(report, "Routes if")
    t.contains(report, "\nstatus 0\n")
end)

t.case("Ctrl-C in report is no bad usage", function()
    t.equal({ interrupt("report") }, { "status 1\n", "mssp: interrupted\n" })
end)

t.finish()
