-- Well-connected models that are rarely left: sums and sweeps crawl on them, and LU fills in.
local mssp = require "mssp"
local t = require "testing"

local LEAK = 2 ^ -24

--- Every choice arrives with the same chance, so k agents take 1 / (1 - (1 - LEAK)^k) steps,
--- unless `boost` makes some choices better.
local function tangle(states, boost)
    math.randomseed(states)
    local choices = {}
    for state = 0, states - 1 do
        for _ = 1, 2 do
            local leak = LEAK * math.random(boost)
            local next_state = (state + 1) % states
            local other = (next_state + math.random(states - 1)) % states
            choices[#choices + 1] = { from = state,
                to = { [next_state] = 0.5, [other] = 0.5 - leak, [states] = leak } }
        end
    end
    local labels = { init = 0, goal = states }
    return assert(mssp.instance(mssp.model { choices = choices, labels = labels }, { agents = 3 }))
end

t.case("a profile is valued on a product of 36,000 configurations", function()
    local result = assert(mssp.solve(tangle(60, 1), { solver = "lp", store = false }))
    local steps = 1 / (LEAK * (3 - 3 * LEAK + LEAK ^ 2))
    t.near(result.value / steps, 1, 1e-9)
    t.near(result.value_lower / steps, 1, 1e-9)
end)

t.case("coordinated agents are solved where the search stalls", function()
    local instance = tangle(22, 8)
    local result = assert(mssp.solve(instance, { solver = "coorhit", store = false }))
    t.equal(result.status, "optimal")
    assert(result.value <= result.baseline * (1 + 1e-9))
    t.near(assert(mssp.evaluate(instance, result.strategy)).value / result.value, 1, 1e-9)
end)

t.finish()
