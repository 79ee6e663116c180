-- --prove, its part in --bound, and bounds that the store holds.
local t = require "testing"

local CITY = t.quote(t.root .. "/examples/city.tra") .. " --agents 5 --effort 0 "

t.case("a visible gap points to --prove, which closes it", function()
    local plain = t.json("solve " .. CITY .. "--no-store")
    assert(plain.gap > 1e-3)
    t.contains(t.mssp("solve " .. CITY .. "--no-store"), "--prove")
    local proven = t.json("solve " .. CITY .. "--prove --epsilon 1e-3 --store proof.db")
    t.equal(proven.status, "optimal")
    assert(proven.value <= plain.value * (1 + 1e-3) and proven.lower_bound > plain.lower_bound)

    local again = t.json("solve " .. CITY .. "--store proof.db")
    t.equal({ again.lower_bound, again.stored_bound, again.stored_bound_solver },
        { plain.lower_bound, proven.lower_bound, "response" })
    t.contains(t.mssp("solve " .. CITY .. "--store proof.db"), "in the store")
    local coordinated = t.json("solve " .. CITY .. "--store proof.db --solver coorhit "
        .. "--epsilon 0.5")
    assert(not coordinated.stored_bound or coordinated.stored_bound < proven.lower_bound)
end)

t.case("the default proof looks past the time by which its profile has surely arrived", function()
    local town = t.quote(t.root .. "/examples/town.tra") .. " --reward minutes --no-store"
    for _, agents in ipairs { 5, 8 } do
        t.equal(t.json(("solve %s --agents %d"):format(town, agents)).status, "optimal")
    end
end)

t.case("--bound proves as far as its verdict needs", function()
    local city = CITY:gsub("effort 0", "effort 0.01")
    local plain = t.json("solve " .. city .. "--no-store")
    local between = plain.lower_bound + (plain.value - plain.lower_bound) / 4
    t.equal(t.json(("solve %s--no-store --bound %.12f"):format(city, between)).verdict, "no")
end)

t.finish()
