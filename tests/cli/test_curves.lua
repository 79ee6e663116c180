-- The check that is linear in the agents. mssp, given only the exported files, stands in for the
-- checker here; tests/interop has real ones.
local mssp = require "mssp"
local t = require "testing"

local town = t.quote(t.root .. "/examples/town.tra")
local city = t.quote(t.root .. "/examples/city.tra")

local function result_of(chain, property)
    local bound, label = property:match('F<?=?(%d*) "(%w+)"')
    local spec = { to = label, deadline = tonumber(bound) or "inf" }
    if property:find("^R") then
        spec = { to = label, reward = 1 }
    end
    local result = assert(mssp.solve(assert(mssp.instance(chain, spec)), { store = false }))
    return spec.deadline and result.chance or result.value
end

local function write_log(plan)
    local chain, lines = assert(mssp.load(plan.output)), {}
    for name, property in t.read(plan.properties):gmatch('"([%w_]+)": (.-);') do
        local value = result_of(chain, property)
        lines[#lines + 1] = ('Model checking: "%s": %s\n\nResult: %s (exact)\n'):format(name,
            property, value == math.huge and "Infinity" or ("%.17g"):format(value))
    end
    t.write(plan.log, table.concat(lines))
end

--- The export's answer, and the arguments of its last command.
local function export(arguments)
    local answer = t.json("export " .. arguments .. " --curves --output plan.tra")
    for _, plan in ipairs(answer.plans) do
        write_log(plan)
    end
    return answer, answer.check:match("mssp (multiply .*)$")
end

t.case("the curves give the value of every question, in steps and with durations", function()
    for _, model in ipairs { town .. " --reward minutes", town } do
        for _, flags in ipairs { "", "--cap 14.5", "--cap 0.25", "--deadline 13",
            "--confidence 0.9", "--deadline inf --avoid held", "--cap 30 --avoid held",
            "--solver autohit --steps 3" } do
            local answer, command = export(("%s --agents 3 %s"):format(model, flags))
            local found = t.json(command)
            t.equal({ flags, found.verdict, found.agents }, { flags, "yes", 3 })
            t.near(found.value, answer.value, 1e-7)
        end
    end
end)

t.case("agents may differ, be alone, start on a target or never arrive", function()
    for _, flags in ipairs { "--agent init goal --agent 'x=0 & y=2' 'x=5'", "",
        "--agent init goal --agent init init", "--agents 2 --to false" } do
        local _, command = export(town .. " --reward minutes " .. flags)
        t.equal({ flags, t.json(command).verdict }, { flags, "yes" })
    end
end)

t.case("a thousand agents need only their distinct plans", function()
    local answer, command = export(city .. " --agents 1000")
    assert(#answer.plans < 10)
    t.equal({ t.json(command).verdict, t.json(command).agents }, { "yes", 1000 })
end)

t.case("a wrong value is refused, and short curves confirm nothing", function()
    local answer, command = export(city .. " --agents 2")
    local wrong = command:gsub("%-%-expect %S+", ("--expect %.9f"):format(answer.value * 1.0001))
    t.equal(t.json(wrong, 1).verdict, "no")
    for _, plan in ipairs(answer.plans) do
        t.write(plan.log, t.read(plan.log):match('^(.*)Model checking: "by_23"'))
    end
    local found = t.json(command)
    t.equal(found.verdict, "unknown")
    assert(found.value_lower < answer.value and answer.value < found.value)
end)

t.case("a log that is not whole is refused", function()
    local answer, command = export(town .. " --reward minutes --agents 2")
    local path = answer.plans[1].log
    local whole = t.read(path)
    for message, damaged in pairs {
        ["ends before the last property"] = whole:gsub('Model checking: "by_.*', ""),
        ["has no result"] = whole:gsub("Result: [^\n]*\n$", ""),
        ["lacks a part of the curve"] = whole:gsub('Model checking: "at_[1-9].-exact%)', "", 1),
        ["the checker failed: Error: out of memory"] = whole .. "Error: out of memory\n",
        ["with named properties"] = "0.5\n",
    } do
        t.write(path, damaged)
        t.refused(command, 1, message)
    end
    t.refused("multiply a.log b.log --count 1,x", 2, "--count takes a whole number")
    t.refused(("multiply %s --count 1,2"):format(path), 2, "one count for each")
end)

t.case("Storm's output reads alike", function()
    local function storm(name, value)
        return ('\r\nModel checking property "%s": P=? [F "goal"] ...\r\n'
            .. "Result (for initial states): %s\r\n"):format(name, value)
    end
    local log = storm("mean", "3/2 (approx. 1.5)") .. storm("by_0", 0) .. storm("by_1", "0.5")
        .. storm("by_2", 1)
    t.near(assert(mssp.multiply({ log }, { counts = { 2 } })).value, 1.25)
    t.near(assert(mssp.multiply({ log, log }, { deadline = 1 })).chance, 0.75)
    t.fails("lacks the chance", mssp.multiply({ log }, { deadline = 5 }))
    t.raises("at most one", mssp.multiply, { log }, { deadline = 1, cap = 1 })
end)

local function verdict_on(chances, flags)
    local lines = {}
    for tick, chance in ipairs(chances) do
        lines[tick] = ('Model checking: "by_%d": P=?\nResult: %s\n'):format(tick - 1, chance)
    end
    t.write("one.log", table.concat(lines))
    os.execute(("%s multiply one.log %s --json >out.json 2>err"):format(t.quote(t.program), flags))
    return t.read("out.json"):match('"verdict": "(%a+)"')
end

t.case("a chance must agree in its own digits, however near to 0 or 1", function()
    for _, case in ipairs {
        { 3e-7, "--count 1000000 --expect 0.740818187", "yes" },
        { 3e-7, "--count 1000000 --expect 0.7417", "no" },
        { 3e-7, "--count 2 --expect 1", "no" },
        { 0.99997, "--count 3 --expect 2.7e-14", "yes" },
        { 0.99997, "--count 3 --expect 2e-9", "no" },
        { 0.99997, "--count 3 --expect 0", "no" },
        { 1, "--count 3 --expect 0", "yes" },
    } do
        t.equal({ case[2], verdict_on({ 0, case[1] }, "--deadline 1 " .. case[2]) },
            { case[2], case[3] })
    end
end)

t.case("a confidence that the checker's digits cannot tell is not contradicted", function()
    t.equal(verdict_on({ 0, 0.5, 1 }, "--confidence 1 --expect inf"), "unknown")
    t.equal(verdict_on({ 0, 0.5, 1 }, "--confidence 1 --expect 1"), "no")
    t.equal(verdict_on({ 0, 0.5, 1 }, "--confidence 0.5 --expect 1"), "unknown")
    t.equal(verdict_on({ 0, 0.5, 1 }, "--confidence 0.6 --expect 2"), "yes")
end)

t.case("a table has no curves, and a hopeless chain points to them", function()
    t.refused("export " .. city .. " --agents 4 --solver coorhit --curves --output p.tra", 1,
        "cannot be multiplied")
    t.refused("export " .. city .. " --agents 2 --curves --output p.csv", 2, "PRISM files or DRN")
    t.refused("export " .. city .. " --agents 40 --chain --time-limit 20 --output p.tra", 1,
        "--curves")
    t.refused("export " .. city .. " --agents 9 --product --time-limit 20 --output p.tra", 1,
        "passes the limit of 30000000 transitions")
end)

t.case("a result may end in a full stop, as Storm 2.0 writes it", function()
    local results = { mean = "inf. Exact solution.", by_0 = "0. Exact solution.",
        by_1 = "0.25. Solution bounds: [0, ?].", by_2 = "5/8 (approx. 0.625). Exact solution.",
        by_3 = "1. Exact solution.", by_4 = "1." }
    local log = ""
    for name, result in pairs(results) do
        log = log .. ('Model checking property "%s": P=? ...\nResult (for initial states): %s\n')
            :format(name, result)
    end
    for deadline, chance in ipairs { 0.25, 0.625, 1, 1 } do
        t.equal(assert(mssp.multiply({ log }, { deadline = deadline })).chance, chance)
    end
    t.write("storm2.log", log)
    for _, confidence in ipairs { "2", "0", "inf" } do
        t.refused("multiply storm2.log --confidence " .. confidence, 1, "a confidence must be")
    end
end)

t.finish()
