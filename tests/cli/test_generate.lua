local t = require "testing"

t.case("a planted formula becomes a gadget that meets its bound", function()
    t.equal(t.json("generate qbf-formula --variables 5 --clauses 3 --exactly-one --planted "
        .. "--output f.qdimacs"), { output = "f.qdimacs", variables = 5, clauses = 3 })
    local gadget = t.json("generate qbf f.qdimacs --exactly-one --output q")
    t.equal({ gadget.agents, gadget.states }, { 5, 166 })
    local solve = "solve q.tra --solver coorhit --bound " .. gadget.bound
    t.contains(t.mssp(solve), "With --exact")
    local answer = t.json(solve .. " --exact")
    t.equal({ answer.verdict, answer.exact, answer.instance },
        { "yes", gadget.bound, gadget.instance })
    t.equal(t.json(solve .. " --exact").verdict, "yes")
end)

t.case("a no names the strategies that it speaks of", function()
    t.mssp("generate sat-formula --variables 4 --output f.cnf")
    local bound = t.json("generate sat f.cnf --output s").bound
    t.contains(t.mssp("solve s.tra --solver exhaustive --exact --bound " .. bound),
        "Verdict: no; no memoryless deterministic profile is")
    t.mssp("generate two-routes --output r")
    t.contains(t.mssp("solve r.tra --bound 1"), "no strategy is")
    t.contains(t.mssp("solve r.tra --solver coorhit --bound 1.4"), "no strategy is")
end)

t.case("fractions are kept unless decimals are asked for", function()
    t.equal(t.json("generate randomness --output exact").notes, {})
    t.contains(t.read("exact.tra"), "9/26")
    local rounded = t.json("generate randomness --decimals --output rounded")
    assert(not t.read("rounded.tra"):find("/"))
    t.contains(rounded.notes[1], "rounded")
    t.equal(t.json("solve rounded.tra").instance, rounded.instance)
end)

t.case("the families take their parameters", function()
    t.equal(t.json("generate memory --n 3 --output m").states, 11)
    t.equal(t.json("generate price --rho 10 --output p").states, 6)
    t.equal(t.json("generate price --rho 4 --halves --output p").states, 19)
end)

t.case("bad parameters are bad usage, and an unfit formula is bad input", function()
    t.refused("generate price --rho 1 --output x", 2, "rho")
    t.refused("solve absent.tra --bound soon", 2, "--bound")
    t.write("short.cnf", "p cnf 2 1\n1 2 0\n")
    t.refused("generate sat short.cnf --output x", 1, "short.cnf: clause 1 (1 2)")
    t.equal(t.read("x.tra"), nil)
end)

t.finish()
