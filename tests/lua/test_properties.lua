local mssp = require "mssp"
local t = require "testing"

-- From x=0 the road leads to the goal x=2, and the ferry there or to x=1.
t.write("way.tra", "3 4 5\n0 0 2 1\n0 1 1 0.5\n0 1 2 0.5\n1 0 2 1\n2 0 2 1\n")
t.write("way.lab", '0="init" 1="goal"\n0: 0\n2: 1\n')
t.write("way.sta", "(x,time)\n0:(0,0)\n1:(1,5)\n2:(2,9)\n")
t.write("way1.trew", '# Reward structure "toll"\n3 4 1\n0 0 2 2\n')
t.write("way2.trew", '# Reward structure "minutes"\n3 4 2\n0 0 2 3\n1 0 2 0.75\n')
local way = assert(mssp.load("way.tra"))

local function resolve(text, model)
    return assert(mssp.properties(text)):resolve(model or way)
end

local GOAL = { 2 }

t.case("both checkers' spellings mean the same", function()
    for text, expected in pairs {
        ['Rmin=? [ F "goal" ]'] = { reward = 1 },
        ['R min = ? [F x=2]'] = { reward = 1 },
        ['R{"minutes"}min=?[(F"goal")]'] = { reward = 2 },
        ['R{1+1}min=? [x!=1 U "goal"]'] = { reward = 2, avoid = { 1 } },
        ['Tmin=? [F "goal"] // steps'] = {},
        ['Tmin=? [F 2^x^2=16 & round(log(7.9, 2))=3]'] = {},
        ['filter(state, Tmin=? [F "goal"], "init");'] = {},
        ['filter(printall, Tmin=? [F "goal"], "init")'] = {},
        ['filter(max, Tmin=? [F "goal"], x=1)'] = { from = 1 },
        ['Tmin=? [F "goal" {"init"}]'] = {},
        ['Tmin=? [F "goal" {x=1}{min}{max}]'] = { from = 1 },
        ['Pmax=? [F{"minutes"}<=2 "goal" {x=1}]'] = { deadline = "2", reward = 2, from = 1 },
        ['Tmin=? [F func(max, x, 1)=2 & func(floor, 2.5)=x]'] = {},
        ['Tmin=? [F time%5=4 & 2*x%2=0 & -7%2=-1]'] = {},
        ['Tmin=? [F abs(1-time)=8 & sgn(-x)=-1 & trc(-x-0.5)=-2]'] = {},
        ['quantile(min t, Pmax>=0.8 [F<=t "goal"])'] = { confidence = "4/5" },
        ['quantile(x, Pmax>=1 [x!=1 U{"toll"}<=x "goal"])'] =
            { confidence = "1", reward = 1, avoid = { 1 } },
        ['quantile(min t, Pmax>1/2 [F<=t "goal"])'] =
            { confidence = ("5%s1/1%s"):format(("0"):rep(38), ("0"):rep(40)) },
        ['Pmax=? [F "goal"]'] = { deadline = "inf" },
        ['Pmax=? [x=0 U "goal"]'] = { deadline = "inf", avoid = { 1 } },
        ['Pmax=? [F time>=9]'] = { deadline = "inf" },
        ['Pmax=? [F time<=4 "goal"]'] = { deadline = "4" },
        ['Pmax=? [F<=4 x=2]'] = { deadline = "4" },
        ['Pmax=? [F<5 x=2]'] = { deadline = "4" },
        ['Pmax=? [F[0,4] x=2]'] = { deadline = "4" },
        ['Pmax=? [F^{steps<=min(4,7)} x=2]'] = { deadline = "4" },
        ['const K=2; Pmax=? [true U<=2*K (x=K)]'] = { deadline = "4" },
        ['Pmax=? [F{"minutes"}<=1/3 "goal"]'] = { deadline = "1/3", reward = 2 },
        ['Pmax=? [F^{rew{"minutes"}<=0.1*3} "goal"]'] = { deadline = "3/10", reward = 2 },
        ['Pmax=? [F{"minutes"}<3 "goal"]'] = { deadline = "9/4", reward = 2 },
        ['Pmax=? [F rew{"toll"}<2.5 "goal"]'] = { deadline = "2", reward = 1 },
    } do
        expected.to = GOAL
        t.equal({ text, (assert(resolve(text))) }, { text, expected })
    end
end)

t.case("a threshold is put on the value, and so on the chance of missing a deadline", function()
    for text, expected in pairs {
        ['Pmax>=0.8 [F<=4 "goal"]'] = { "<=", "1/5" },
        ['Pmax>0 [F "goal"]'] = { "<", "1" },
        ['P<=0.25 [F "goal"]'] = { ">=", "3/4" },
        ['filter(forall, P<1/3 [F "goal"], "init")'] = { ">", "2/3" },
        ['P>=0.1 [G !"goal"]'] = { ">=", "1/10" },
        ['Pmin<0.1 [G<=4 x!=2]'] = { "<", "1/10" },
        ['R{"toll"}min<=2*3 [F "goal"]'] = { "<=", "6" },
        ['T>1.5 [F "goal"]'] = { ">", "3/2" },
    } do
        local spec, reading = assert(resolve(text))
        t.equal({ text, spec.to, reading.relation, reading.threshold },
            { text, GOAL, expected[1], expected[2] })
    end
end)

t.case("G asks that nobody arrives, and a filter that prints keeps the start", function()
    t.equal({ resolve('Pmin=? [G{"minutes"}<3 !"goal"]') },
        { { to = GOAL, reward = 2, deadline = "9/4" },
            { is_of_no_arrival = true, prints_states = false } })
    for _, states in ipairs { "", ", x>0" } do
        t.equal({ resolve(('filter(printall, Tmin=? [F "goal"]%s)'):format(states)) },
            { { to = GOAL }, { is_of_no_arrival = false, prints_states = true } })
    end
end)

t.case("each relation is decided, also at the value itself", function()
    local result = assert(mssp.solve(mssp.instance(way, { reward = "minutes", from = 1 }),
        { exact = true, store = false }))
    for relation, verdicts in pairs { ["<"] = "no no yes", ["<="] = "no yes yes",
        [">"] = "yes no no", [">="] = "yes yes no" } do
        local found = {}
        for i, bound in ipairs { "0.7", "3/4", "0.8" } do
            found[i] = mssp.verdict(result, bound, relation)
        end
        t.equal(relation .. table.concat(found, " "), relation .. verdicts)
    end
end)

t.case("any other form is refused by name", function()
    for text, reason in pairs {
        ['Rmax=? [F "goal"]'] = "Rmin=?",
        ['Pmin=? [F "goal"]'] = "Pmax=?",
        ['P=? [F "goal"]'] = "with choices",
        ['P>=1 [F "goal"]'] = "Pmin, which this threshold implies",
        ['R<=1 [F "goal"]'] = "Rmax, which this threshold implies",
        ['Pmax>=2 [F "goal"]'] = "between 0 and 1",
        ['Pmax=? [G "goal"]'] = "Pmin=? for G",
        ['Pmin=? [G F "goal"]'] = "nested path",
        ['Pmax=? [F G "goal"]'] = "operator G",
        ['Rmin=? [G "goal"]'] = "operator G",
        ['quantile(max t, Pmax<0.8 [F<=t "goal"])'] = "maximises",
        ['quantile(a, b, Pmax>0.8 [F<=a "goal"])'] = "several bounds",
        ['quantile(t, Pmax>0.8 [F<=2*t "goal"])'] = "another form",
        ['quantile(t, Pmax>0.8 [F<t "goal"])'] = "another form",
        ['quantile(t, Pmax>0 [F<=t "goal"])'] = "above 0",
        ['quantile(t, Pmax>1 [F<=t "goal"])'] = "a chance can meet",
        ['filter(forall, Tmin=? [F "goal"], "init")'] = "without a threshold",
        ['Tmin=? [F func(best, x, 1)=2]'] = "name of a function",
        ['Pmax=? [F X "goal"]'] = "operator X",
        ['Pmax=? [x=0 W "goal"]'] = "weak until",
        ['Pmax=? [F x=1 U "goal"]'] = "nested path",
        ['Pmax=? [F x=1 & F "goal"]'] = "nested path",
        ['Pmax=? [F P>0 [F "goal"]]'] = "nested operator",
        ['Pmax=? [F>=2 "goal"]'] = "lower bound",
        ['Pmax=? [F[1,2] "goal"]'] = "lower bound",
        ['Pmax=? [F{"toll"}<=2,{"minutes"}<=3 "goal"]'] = "more than one bound",
        ['Pmax=? [F "goal" || F x=1]'] = "conditional",
        ['Pmax=? [F "goal" {x>0}]'] = "over one state",
        ['Pmax=? [F "goal" {x=1}{sum}]'] = "only {min} or {max}",
        ['Pmax=? [F<=2.5 "goal"]'] = "whole number",
        ['Pmax=? [F<0 "goal"]'] = "negative",
        ['Pmax=? [F<=x "goal"]'] = "not a finite constant",
        ['Pmax=? [F<=T "goal"]'] = '"T"',
        ['Pmax=? [F x=0 => x=1 => x=2]'] = "brackets",
        ['Pmax=? [F 2]'] = "a condition",
        ['1-Pmax=? [F "goal"]'] = "nested operator",
        ['Pmax=? [F "goal"]/2'] = "expression over",
        ['Rmin=? [F<=2 "goal"]'] = "bound on time",
        ['Rmin=? [C<=2]'] = "cumulative",
        ['R{1}minmax=? [F "goal"]'] = "intervals",
        ['Rmin=? [S]'] = "long-run",
        ['R{"2"}min=? [F "goal"]'] = "no reward is named",
        ['R{3}min=? [F "goal"]'] = "no reward 3",
        ['multi(Pmax=? [F "goal"], Rmin=? [C])'] = "multi-objective",
        ['filter(max, Tmin=? [F "goal"])'] = "all states",
        ['filter(max, Tmin=? [F "goal"], x>0)'] = "over one state",
        ['filter(count, Tmin=? [F "goal"], "init")'] = "filter",
        ['const a=b; const b=a; Tmin=? [F x=a]'] = "in terms of itself",
        ['const int half=5/2; Tmin=? [F x=half]'] = "declared an integer",
        ['label "goal" = x=1; Tmin=? [F "goal"]'] = "both the model and",
    } do
        t.fails(reason, resolve(text))
    end
end)

t.case("without choices, min and max agree", function()
    t.write("chain.tra", "2 2\n0 1 1\n1 1 1\n")
    t.write("chain.lab", '0="init" 1="goal"\n0: 0\n1: 1\n')
    local chain = assert(mssp.load("chain.tra"))
    for _, operator in ipairs { "P", "Pmin", "Pmax" } do
        t.equal(resolve(operator .. '=? [F<=1 "goal"]', chain), { to = { 1 }, deadline = "1" })
    end
    t.fails("Tmin", resolve('R=? [F "goal"]', chain))
end)

t.case("a reward's position in Storm's export says nothing", function()
    t.write("two.drn", "@type: DTMC\n@reward_models\nb a\n@nr_states\n1\n@model\n"
        .. "state 0 [1, 2] init\naction 0 [0, 0]\n0 : 1\n")
    local two = assert(mssp.load("two.drn"))
    t.fails("order of the rewards", resolve("R=? [F true]", two))
    t.equal(resolve('R{"a"}=? [F true]', two).reward, 2)
end)

t.case("a file needs no semicolons, and has constants and labels", function()
    t.write("way.props", 'const int T;\r\nlabel "far" =\n x>=T-1 // ; \n"2":\nTmin=?\n[ F "far" ]\n'
        .. 'Pmax=? [ F<=T\n"far" ]\n')
    local properties <close> = assert(mssp.load_properties("way.props"))
    t.equal(properties:list(), { { number = 1, name = "2", text = 'Tmin=? [ F "far" ]' },
        { number = 2, text = 'Pmax=? [ F<=T "far" ]' } })
    t.fails("without a value", properties:resolve(way, 2))
    t.fails("no range", properties:define("T", "1:3"))
    assert(properties:define("T", "2"))
    t.equal(properties:resolve(way, 2), { to = { 1, 2 }, deadline = "2" })
    t.equal(properties:resolve(way, "2"), { to = { 1, 2 } })
    t.fails('there are 1 "2", 2', properties:resolve(way, "near"))
    t.fails("line 2: two properties", mssp.properties('"a": true;\n"a": true'))
end)

t.case("formulas that double in length are cut off", function()
    local lines = { "formula f0 = x;" }
    for i = 1, 60 do
        lines[#lines + 1] = ("formula f%d = f%d+f%d;"):format(i, i - 1, i - 1)
    end
    t.fails("too long", resolve(table.concat(lines) .. "Tmin=? [F f60>0]"))
end)

t.case("JANI's properties are translated or refused", function()
    local function jani(values)
        t.write("way.jani", ([[{"automata": [{"edges": [{"destinations": [{"assignments":
            [{"ref": "toll", "value": 1}]}]}]}], "properties": [{"name": "p", "expression": {"op":
            "filter", "fun": "max", "states": {"op": "initial"}, "values": %s}}]}]]):format(values))
        return assert(mssp.load_properties("way.jani")):resolve(way, "p")
    end
    local expected = '{"op": "Emin", "reach": "goal", "exp": %s, "accumulate": ["%s"]}'
    t.equal(jani(expected:format("1", "steps")), { to = GOAL })
    t.equal(jani(expected:format('"toll"', "steps")), { to = GOAL, reward = 1 })
    t.fails('no reward "toll (exit)"', jani(expected:format('"toll"', "exit")))
    t.fails("neither on steps nor on exit", jani(expected:format('"toll"', "time")))
    local timed = [[{"op": "%s", "exp": {"op": "%s", "time-bounds": {"upper": 4},
        "exp": {"op": "%s", "left": {"op": "abs", "exp": {"op": "-", "left": 0, "right": "x"}},
        "right": 2}}}]]
    t.equal(jani(timed:format("Pmax", "F", "=")), { to = GOAL, deadline = "4" })
    t.equal(jani(timed:format("Pmin", "G", "<")), { to = GOAL, deadline = "4" })
    local _, reading = jani(('{"op": "<", "left": 0.9, "right": %s}'):format(
        timed:format("Pmax", "F", "=")))
    t.equal({ reading.relation, reading.threshold }, { "<", "1/10" })
    local chance = [[{"op": "Pmax", "exp": {"op": "U", "right": "goal",
        "left": {"op": "≠", "left": "x", "right": 1}, "step-bounds": {"upper": 3, %s}}}]]
    t.equal(jani(chance:format('"upper-exclusive": true')),
        { to = GOAL, avoid = { 1 }, deadline = "2" })
    t.fails("lower bound", jani(chance:format('"lower": 1')))
    t.fails("Smax", jani('{"op": "Smax", "exp": "goal"}'))
end)

t.case("the cells of an array are the variables that Storm makes of them", function()
    t.write("cells.tra", "3 3\n0 1 1\n1 2 1\n2 2 1\n")
    t.write("cells.sta", "(i,a_at_0,a_at_1,m_at_1_at_0)\n0:(0,7,0,true)\n1:(1,0,7,false)\n"
        .. "2:(2,7,7,false)\n")
    local cells = assert(mssp.load("cells.tra"))
    t.equal(cells:select("a[1]=7"), { 1, 2 })
    t.equal(cells:select("a[i]=7"), { 0, 1 })
    t.equal(cells:select("a[i]!=7"), {})
    t.equal(cells:select("m[2-1][0]"), { 0 })
    t.fails("a_at_2", cells:select("a[2]=7"))
    t.fails("no array i", cells:select("i[i]=7"))
end)

t.finish()
