local mssp = require "mssp"
local t = require "testing"

local function instance_of(labels, spec)
    local model <close> = assert(mssp.load(t.fork("fork", labels)))
    return mssp.instance(model, spec)
end

local function agents_of(labels, spec)
    local instance <close> = assert(instance_of(labels, spec))
    local agents = {}
    for agent = 1, instance:agents() do
        agents[agent] = instance:start(agent) .. ">" .. table.concat(instance:targets(agent), ",")
    end
    return table.concat(agents, " ")
end

t.case("the defaults are init, and goal or target", function()
    t.equal(agents_of(), "0>5")
    t.equal(agents_of(nil, { agents = 2 }), "0>5 0>5")
    t.equal(agents_of('0="init" 1="target"\n1: 0\n4: 1\n'), "1>4")
end)

t.case("states are named by text, number or list", function()
    t.equal(agents_of(nil, { from = "at=2", to = { 4, 3 } }), "2>3,4")
    t.equal(agents_of(nil, { agents = { { from = 1, count = 2 }, { to = "3,4" } } }),
        "1>5 1>5 0>3,4")
end)

t.case("labels define the agents only if nothing else does", function()
    local labels = '0="init" 1="goal" 2="start1" 3="start2" 4="goal2"\n'
        .. '0: 0\n1: 2\n2: 3\n4: 4\n5: 1\n'
    t.equal(agents_of(labels), "1>5 2>4")
    t.equal(agents_of(labels, { agents = 1 }), "0>5")
end)

t.case("nothing is guessed", function()
    t.fails("0 (at=0, done=false), 1 (at=1", instance_of('0="init" 1="goal"\n0: 0\n1: 0\n5: 1\n'))
    t.fails("labels init, dock", instance_of('0="init" 1="dock"\n0: 0\n5: 1\n'))
    t.fails("`from`", instance_of('0="goal"\n5: 0\n'))
    t.fails("differ", instance_of('0="init" 1="goal" 2="target"\n0: 0\n4: 2\n5: 1\n'))
    t.fails("start3", instance_of('0="start1" 1="start3" 2="goal"\n0: 0\n1: 1\n5: 2\n'))
    t.fails("names no state", instance_of(nil, { from = "at>9" }))
end)

t.case("misuse raises", function()
    t.raises("number of agents", instance_of, nil, { agents = 0 })
    t.raises("a state", instance_of, nil, { to = { 6 } })
    t.raises("unknown key 'form'", instance_of, nil, { form = 1 })
    t.raises("entries", instance_of, nil, { agents = { {} }, to = 1 })
    t.raises("mssp.Model", mssp.instance, "fork.tra")
    local instance <close> = assert(instance_of())
    t.raises("an agent", instance.start, instance, 0)
end)

t.finish()
