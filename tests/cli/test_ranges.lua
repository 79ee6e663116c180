-- Tables over constants, agents and questions, from the command line and from a sweep's grid.
local stand_in = require "stand_in"
local t = require "testing"

stand_in.install()
t.fork("fork")

local run, json = stand_in.run, stand_in.json

local function column(rows, key)
    local cells = {}
    for i, row in ipairs(rows) do
        local value = row[key]
        if value == nil and row.parameters then
            value = row.parameters[key]
        end
        cells[i] = type(value) == "number" and ("%.6g"):format(value) or tostring(value)
    end
    return table.concat(cells, " ")
end

local function query(sql)
    return (run("sql --csv " .. t.quote(sql)):gsub("^.-\n", ""):gsub("\n", " "))
end

t.case("ranges of constants and agents give a row for each point", function()
    local command = "solve m.prism --const K=2:3,p=0.1:0.3:0.4 --agents 1,2 --name grid"
    local answer = json(command)
    t.equal(table.concat(answer.varied, " "), "K p agents")
    t.equal(column(answer.results, "K"), "2 2 2 2 3 3 3 3")
    t.equal(column(answer.results, "p"), "0.1 0.1 0.4 0.4 0.1 0.1 0.4 0.4")
    t.equal(column(answer.results, "value"), "2 1.9 2 1.5625 3 2.71 2.5 1.5625")
    t.equal(answer.results[6].run, json("solve m.prism --const p=0.1,K=3 --agents 2").run)
    local shown = run(command)
    t.contains(shown, "K  p    agents  states  value   baseline  lower_bound  gap  status\n")
    t.contains(shown, "\n3  0.1  2       4       2.71    3         2.71         0%   optimal\n")
    t.contains(shown, "0 solved, 8 from the store")
    t.contains(shown, "the sweep grid in mssp.db")
    t.equal(query [[SELECT json_extract(parameters, '$.K') FROM jobs WHERE experiment = 'grid'
        AND json_extract(parameters, '$.p') = 0.1 AND json_extract(parameters, '$.agents') = 2
        ORDER BY value]], "2 3 ")
end)

t.case("the manual shows what its first table is", function()
    local flags, shown = t.read(t.root .. "/docs/experiments.md")
        :match("mssp solve examples/town.tra(.-)\n.-```text\n(.-)```")
    t.contains(run("solve " .. t.quote(t.root .. "/examples/town.tra") .. flags), shown)
end)

t.case("a name stands for the last table, and other tables get names of their own", function()
    local _, errors = run("solve m.prism --const K=2,p=0.1 --name grid")
    t.contains(errors, "no longer has 8 earlier points")
    t.equal(query "SELECT count(*) FROM jobs WHERE experiment = 'grid'", "1 ")
    local name = json("solve fork.tra --agents 1:2").sweep
    t.equal(json("solve fork.tra --agents 1,2 --workers 1").sweep, name)
    assert(json("solve fork.tra --agents 1:3").sweep ~= name)
end)

t.case("the columns fit the question", function()
    t.contains(run("solve fork.tra --deadline 1,inf --agents 2"),
        "deadline  chance  baseline_chance  status\n1         0.75    0                optimal\n")
    t.equal(column(json("solve fork.tra --deadline 0,1 --confidence 0.5:0.4:0.9").results,
        "agents_needed"), "nil nil 1 4")
    t.equal(column(json("solve fork.tra --confidence 0.5,1").results, "value"), "1 2")
    t.equal(column(json("solve fork.tra --cap 1:1/2:2").results, "value"), "1 1.25 1.5")
end)

t.case("other flags mean what they do for one point", function()
    local results = json("solve fork.tra --agents 1:2 --solver exhaustive --exact --bound 7/4 "
        .. "--tag mine --to done").results
    t.equal(column(results, "exact") .. " " .. column(results, "verdict"), "2 3/2 no yes")
    t.equal(query "SELECT count(*) FROM tags WHERE tag = 'mine'", "2 ")
    t.equal(column(json("solve m.prism --const K=2:3 --agent x=1 far --reward time").results,
        "value"), "1.5 3")
    t.equal(column(json("solve - --labels fork.lab --agents 1:2 <fork.tra").results, "value"),
        "2 1.5")
end)

t.case("properties are one more column, and take their constants", function()
    t.write("fork.props", [[const int T; "soon": Pmax=? [F<=T "goal"]; Pmax=? [G "init"];
        "time": Tmin=? [F "goal"];]])
    local answer = json("solve fork.tra fork.props --const T=1:2")
    t.equal(column(answer.results, "value"), "0.5 0 2 2")
    t.equal(answer.skipped[1].property.number, 2)
    t.contains(run("solve fork.tra fork.props --const T=1 --csv"), "property,T,states,chance,")
    t.refused([[solve fork.tra --const T=1:2 --prop 'Pmax=? [F<=T "goal"]']], 2, "`const int T;`")
    t.equal(column(json([[solve m.prism --const K=2:3 --prop 'Rmin=? [F far]']]).results, "value"),
        "3 4.5")
end)

t.case("CSV has a row for each point, also for a single one", function()
    local heading = "agents,states,value,baseline,lower_bound,gap,status,seconds,message\n"
    local rows = run("solve fork.tra --agents 1:2 --csv")
    t.equal(rows:sub(1, #heading), heading)
    t.equal(select(2, rows:gsub("\n[12],6,[%d.]+,[%d.]+,[^\n]*,optimal,", "")), 2)
    t.contains(run("solve fork.tra --agents 2 --csv"), heading .. "2,6,1.5")
end)

t.case("every point starts from a stored instance as it was before the first", function()
    run("import fork.tra --name kept --agents 2 --avoid at=1")
    local answer, errors = json("solve kept --deadline 1:3 --workers 1")
    t.equal(column(answer.results, "chance"), "0.75 0.75 0.75")
    t.equal(errors, "mssp: there is no file kept, so it is taken from mssp.db\n")
end)

t.case("a failed point is shown, and the others go on", function()
    local shown, errors = run("solve m.prism --const K=13,2", 1)
    t.contains(shown, "Failed at K=13:\n  m.prism: prism could not export the model")
    t.contains(errors, "1 of 2 points failed")
    t.equal(column(json("solve m.prism --const K=13,2", 1).results, "status"), "failed optimal")
    t.refused("solve fork.tra --agents 1:2 --to nowhere", 1, "nowhere")
end)

t.case("an answer of any length comes back from its worker", function()
    local name = ("n"):rep(9000)
    t.write("long.props", ('"%s": Tmin=? [F "goal"];'):format(name))
    t.equal(json("solve fork.tra long.props --agents 1:2").results[2].property.name, name)
end)

t.case("--no-store leaves no file behind", function()
    t.equal(column(t.json("solve m.prism --const K=2:3 --no-store", 0, "MSSP_STORE=no.db "
        .. stand_in.environment).results, "cached"), "false false")
    t.equal(t.read("no.db"), nil)
    assert(os.execute('[ -z "$(ls tmp)" ]'))
end)

t.case("a constant may be named like a parameter", function()
    local first = json("solve m.prism --const agents=7:8 --agents 2").results[1].parameters
    t.equal(first.const_agents .. " " .. first.agents, "7 2")
end)

t.case("points that share a result each have a row in SQL, and count once", function()
    local function rows(view, store)
        return run(("sql --csv --store %s \"SELECT json_extract(parameters, '$.unused') AS u, value"
            .. " FROM %s ORDER BY u\""):format(store, view):gsub("%$", "\\$"), 0)
    end
    run("solve m.prism --const unused=1 --store shared.db")
    run("solve m.prism --const unused=1:3 --store shared.db")
    run("solve m.prism --const unused=4 --store shared.db")
    run("solve m.prism --const unused=4 --store shared.db")
    t.equal(rows("results", "shared.db"), "u,value\n1,2\n2,2\n3,2\n4,2\n")
    t.equal(rows("comparison", "shared.db"), rows("results", "shared.db"))
    t.equal(rows("results WHERE NOT cached", "shared.db"), "u,value\n1,2\n")
    t.equal(rows("jobs", "shared.db"), "u,value\n1,2\n2,2\n3,2\n")
    t.equal(json("store list --store shared.db").instances[1].results, 1)
    run("solve m.prism --const unused=0 --store apart.db")
    run("store merge shared.db shared.db --store apart.db")
    t.equal(rows("results", "apart.db"), "u,value\n0,2\n1,2\n2,2\n3,2\n4,2\n")
    run("store remove m.prism --store apart.db")
    t.equal(rows("results", "apart.db"), "u,value\n")
end)

t.case("bad ranges and flags that do not fit are refused", function()
    for flags, reason in pairs {
        ["--const K=3:1"] = "--const K=3:1: the range is empty",
        ["--const K=1:0.5:2"] = "K=1.5 must be an integer",
        ["--const K=1:2 --const K=3"] = "second value",
        ["--const K=1:2 --const 3"] = "NAME=VALUE",
        ["--const K=1:200 --agents 1:200"] = "40000 points",
        ["--agents 0:2"] = "whole number from 1, not 0",
        ["--agents 1:0.5:2"] = "whole number from 1, not 1.5",
        ["--deadline 1,soon"] = "'soon' is no number",
        ["--agents 1:2 --output s.json"] = "saves one strategy",
        ["--agents 1:2 --start s.json"] = "single point",
        ["--agents 1:2 --threads 2"] = "--workers",
        ["--agents 1:2 --deadline 1 --confidence 0.5"] = "finds the number of agents",
        ["--workers 2"] = "--threads", ["--csv --json"] = "--csv cannot",
    } do
        t.refused("solve m.prism " .. flags, 2, reason)
    end
    for _, command in ipairs { "info m.prism --const K=1:3", "compare fork.tra --agents 1,2",
        "export fork.tra --deadline 1:3" } do
        t.refused(command, 2, "is for `mssp solve` and `mssp report`")
    end
end)

t.case("a sweep takes constants by name, and as it always did", function()
    t.write("named.lua", [[return { grid = { model = "m.prism", agents = 2,
        constants = { K = "2:3", p = { 0.1, 0.4 }, cap = false } } }]])
    t.equal(json("sweep named.lua").done, 4)
    t.equal(query [[SELECT round(value, 6), parameters = '{"K":3,"agents":2,"const_cap":false,'
        || '"model":"m.prism","p":0.1}' AS same FROM jobs WHERE experiment = 'named'
        ORDER BY value DESC LIMIT 1]], "2.71,1 ")
    t.write("own.lua", [[local mssp = require "mssp"
        return { constants = { K = { 2, 3 } }, instance = function(point)
            local model = assert(mssp.load("m.prism", { constants = point.constants }))
            return mssp.instance(model, { agents = point.K })
        end }]])
    run("sweep own.lua")
    t.equal(query [[SELECT agents, states, json_extract(parameters, '$.K') FROM jobs
        WHERE experiment = 'own' ORDER BY 1]], "2,3,2 3,4,3 ")
    t.write("listed.lua", 'return { grid = { model = "m.prism", constants = { "K=2" } } }')
    run("sweep listed.lua")
    t.equal(json("sql \"SELECT parameters FROM jobs WHERE experiment = 'listed'\"").rows[1]
        .parameters, '{"constants":"K=2","model":"m.prism"}')
end)

t.finish()
