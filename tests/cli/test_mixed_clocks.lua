-- One model, asked in steps and in minutes: saved strategies, exports, sweeps and their page.
local t = require "testing"

-- The road takes one step of 3 minutes. The ferry takes 1 minute, and half the time 6 more.
local function crossing(stem, reward)
    t.write(stem .. ".tra",
        "3 4 5\n0 0 2 1 road\n0 1 1 0.5 ferry\n0 1 2 0.5 ferry\n1 0 2 1 wait\n2 0 2 1 rest\n")
    t.write(stem .. ".lab", '0="init" 1="goal"\n0: 0\n2: 1\n')
    t.write(stem .. ".trew", ('# Reward structure "%s"\n# Transition rewards\n'):format(reward)
        .. "3 4 4\n0 0 2 3\n0 1 1 1\n0 1 2 1\n1 0 2 6\n")
end

crossing("way", "minutes")

local function rows(sql)
    return t.json("sql " .. t.quote(sql)).rows
end

t.case("--no-reward counts steps, whatever was saved or stored", function()
    local solved = t.json("solve way.tra --agents 2 --reward minutes --solver exhaustive "
        .. "--output pair.json")
    t.near(t.json("evaluate way.tra pair.json").value, 2)
    local in_steps = t.json("solve way.tra --agents 2 --no-store").instance
    for _, command in ipairs { "evaluate way.tra pair.json", "evaluate way.tra " .. solved.run,
        ("evaluate %s %s"):format(solved.instance, solved.run), "solve " .. solved.instance,
        "solve --agents 2 " .. solved.instance } do
        local answer = t.json(command .. " --no-reward")
        t.near(answer.value, 1)
        t.equal({ answer.instance, answer.reward }, { in_steps })
    end
    t.refused("solve way.tra --no-reward --reward minutes", 2, "--no-reward")
    t.refused([[solve way.tra --no-reward --prop 'Rmin=? [F "goal"]']], 2, "--no-reward")
    t.mssp("solve way.tra --agents 2 --reward minutes --solver coorhit --output table.json")
    t.refused("evaluate way.tra table.json --no-reward", 1, "counts time in a reward")
    t.refused("lookup way.tra table.json 0 0 --no-reward", 1, "counts time in the reward")
end)

t.case("a chain's variable is called clock, and its reward is no keyword", function()
    for _, flags in ipairs { "", " --reward minutes" } do
        t.mssp("export way.tra --agents 2 --chain --output chain.tra" .. flags)
        t.contains(t.read("chain.sta"), ",clock)")
    end
    crossing("keyword", "rate")
    t.mssp("export keyword.tra --reward rate --chain --output rated.tra")
    t.contains(t.read("rated.srew"), '"_rate"')
end)

t.case("a sweep takes properties, and its page keeps questions and rewards apart", function()
    t.write("way.props", 'const int T;\n"soon": Pmax=? [ F{"minutes"}<=T "goal" ];\n'
        .. '"time": Rmin=? [ F "goal" ];\n')
    t.write("asked.lua", [[return { grid = {
        { model = "way.tra", agents = 2, prop = { 'Tmin=? [F "goal"]', 'Rmin=? [F "goal"]' } },
        { model = "way.tra", agents = 2, properties = "way.props", prop = "soon",
            constants = { "T=1", "T=3" } },
        { model = "way.tra", deadline = "inf" } } }]])
    t.equal(t.json("sweep asked.lua --workers 1").failed, 0)
    t.equal(rows([[SELECT round(value, 9) AS value FROM jobs WHERE agents = 2
        ORDER BY question, reward, question_number]]),
        { { value = 0.25 }, { value = 0 }, { value = 1 }, { value = 2 } })
    t.mssp("report --sweep asked --output page.html")
    local page = t.read("page.html")
    for _, heading in ipairs { "Expected steps to the first arrival",
        "Expected minutes to the first arrival", "Chance that someone arrives at all",
        "Chance that someone arrives by the deadline" } do
        t.contains(page, "<h2>" .. heading .. "</h2>")
    end
    t.contains(page, "<h3>Chance that someone arrives by the deadline, by T</h3>")
    t.equal(select(2, page:gsub("<table>", "")), 4)
end)

t.case("values takes a property", function()
    local found = t.json([[values way.tra --agents 2 --prop 'Pmax=? [F{"minutes"}<=1 "goal"]']])
    t.near(found.values[1].floor, 0.25)
    t.near(t.json([[values way.tra --prop 'Rmin=? [F "goal"]']]).values[2].optimum, 6)
end)

t.case("a job whose property is unclear fails with the reason", function()
    for fields, reason in pairs {
        ['properties = "way.props"'] = "pick it with `prop`",
        ['prop = "time"'] = "is no property",
        ['properties = "way.props", prop = "time", cap = 3'] = "`cap` cannot be combined",
        ['properties = "way.props", prop = 2, confidence = 0.5'] = "asks for a chance",
        ['properties = "way.props", prop = "late"'] = 'no property "late"',
    } do
        t.write("unclear.lua", ('return { grid = { model = "way.tra", %s } }'):format(fields))
        t.contains(t.json("sweep unclear.lua --workers 1", 1).failures[1].message, reason)
    end
end)

t.case("a million like agents are one group", function()
    t.contains(t.mssp("solve way.tra --agents 1000000 --deadline 1 --no-store"),
        "Agents 1-1000000, from")
    -- The chart reaches the tick at which all but surely someone has arrived.
    t.mssp("report way.tra --agents 1000000 --reward minutes --from 1 --no-store --output all.html")
    assert(not t.read("all.html"):find("Where the chart ends"))
end)

t.finish()
