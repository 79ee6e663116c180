local t = require "testing"

-- The road takes 3 minutes. The ferry takes 1/2, and then with equal chances has arrived or needs
-- 6 more. Of two agents, one takes each way, for 7/4.
t.write("way.tra", "3 4 5\n0 0 2 1\n0 1 1 0.5\n0 1 2 0.5\n1 0 2 1\n2 0 2 1\n")
t.write("way.lab", '0="init" 1="goal"\n0: 0\n2: 1\n')
t.write("way.trew", '# Reward structure "minutes"\n3 4 4\n'
    .. "0 0 2 3\n0 1 1 0.5\n0 1 2 0.5\n1 0 2 6\n")
t.write("way.props", [[
const double T;
"time": Rmin=? [ F "goal" ];
"slowest": Rmax=? [ F "goal" ];
"soon": Pmax=? [ F{"minutes"}<=T "goal" ];
]])

local TIME = [[ --prop 'Rmin=? [F "goal"]' ]]

t.case("a property is the instance that its flags are", function()
    local answer = t.json("solve way.tra --agents 2" .. TIME)
    t.near(answer.value, 1.75, 1e-9)
    t.equal(answer.instance, t.json("solve way.tra --agents 2 --reward minutes").instance)
    t.equal(answer.property.text, 'Rmin=? [F "goal"]')
end)

t.case("--prop picks by name or number", function()
    t.near(t.json("solve way.tra way.props --prop time").value, 3, 1e-9)
    t.near(t.json("solve way.tra way.props --prop 3 --const T=1 --agents 2").chance, 0.75, 1e-9)
    t.refused("solve way.tra way.props --prop late", 1, '1 "time", 2 "slowest"')
    t.refused("solve way.tra way.props --prop slowest", 1, "Rmin=?")
end)

t.case("without --prop, each that fits is solved and the others are listed", function()
    local all = t.json("solve way.tra way.props --const T=1")
    t.equal({ #all.results, all.results[2].property.name, all.skipped[1].property.name },
        { 2, "soon", "slowest" })
    t.near(all.results[1].value, 3, 1e-9)
    t.near(all.results[2].chance, 0.5, 1e-9)
    t.contains(t.mssp("solve way.tra way.props"), "Not solved: T is a constant without a value")
    t.write("none.props", "Pmax=? [ G true ]")
    t.equal(#t.json("solve way.tra none.props", 1).skipped, 1)
end)

t.case("the property outranks the question that a strategy records", function()
    t.mssp("solve way.tra --reward minutes --deadline 1 --output ferry.json")
    t.near(t.json("evaluate way.tra ferry.json" .. TIME).value, 3.5, 1e-9)
end)

t.case("flags that a property sets are refused", function()
    for _, flag in ipairs { "--to 1", "--avoid 1", "--reward 1", "--cap 3", "--agent 0 2" } do
        t.refused("solve way.tra " .. flag .. TIME, 2, "cannot be combined with a property")
    end
    t.refused("solve way.tra --confidence 0.5" .. TIME, 1, "asks for a chance")
    t.refused("solve way.tra way.props" .. TIME, 2, "a name or a number")
    t.refused("solve way.tra --prop time", 2, "no properties file")
    t.refused("solve way.tra way.props --output s.json", 2, "for one property")
    t.refused("solve way.tra way.props --prop 1 --output way.props", 2, "would replace")
end)

local function ask(property, flags)
    return ("solve way.tra --prop %s %s"):format(t.quote(property), flags or "")
end

t.case("a filter names the start, and a quantile the confidence", function()
    t.near(t.json(ask('filter(state, Rmin=? [F "goal"], !"init" & !"goal")')).value, 6)
    t.refused(ask('Rmin=? [F "goal" {"goal"}]', "--from 1"), 1, "names another start")
    t.near(t.json(ask('Rmin=? [F "goal" {"init"}]', "--from 1")).value, 6)
    local quantile = 'quantile(min t, Pmax%s0.5 [F{"minutes"}<=t "goal"])'
    t.equal(t.json(ask(quantile:format(">="))).value, 0.5)
    t.equal(t.json(ask(quantile:format(">"))).value, 3)
    t.equal(t.json(ask(quantile:format(">"), "--agents 2")).value, 0.5)
    t.contains(t.mssp(ask(quantile:format(">"))), "is more than")
    t.contains(t.mssp(ask('filter(printall, Tmin=? [F "goal"])')), "`mssp values`")
    t.contains(t.mssp(ask('Pmin=? [G<=0 !"goal"]', "--agents 1:2")), "property_value")
    t.contains(t.mssp(ask('Pmin=? [G{"minutes"}<=1 !"goal"]', "--agents 2")),
        "Value of the property, which is that chance: 0.25")
end)

t.case("a threshold gets a verdict, also where the chance equals it", function()
    for comparison, verdict in pairs { [">=0.7"] = "yes", [">=0.75"] = "yes", [">0.75"] = "no",
        ["<=0.75"] = "yes", ["<0.75"] = "no", [">0"] = "yes", [">=1"] = "no" } do
        local answer = t.json(ask(('Pmax%s [F{"minutes"}<=1 "goal"]'):format(comparison),
            "--agents 2"))
        t.equal({ comparison, answer.verdict, answer.chance }, { comparison, verdict, 0.75 })
    end
    t.equal(t.json(ask('Pmax>0 [F<=0 "goal"]')).verdict, "no")
    t.contains(t.mssp(ask('Rmin<2 [F "goal"]', "--agents 2")), "Verdict: yes; the property holds")
    t.contains(t.mssp(ask('Rmin<2 [F "goal"]', "--agents 1:2")), "verdict")
    t.refused(ask('Rmin<2 [F "goal"]', "--bound 3"), 1, "has a threshold")
    local _, warning = t.mssp([[values way.tra --prop 'Rmin<2 [F "goal"]']])
    t.contains(warning, "only `mssp solve`")
end)

t.case("a chance of missing that underflows is not taken for certainty", function()
    local soon = ask('Pmax>=1 [F{"minutes"}<=1 "goal"]', "--agents 2000")
    t.equal({ t.json(soon).value, t.json(soon).verdict }, { 0, "no" })
    t.equal(t.json(ask('Pmax>=1 [F "goal"]', "--agents 2000")).verdict, "yes")
    t.equal(t.json("solve way.tra --reward minutes --deadline 1 --agents 2000 --bound 0").verdict,
        "no")
end)

t.finish()
