-- Two blood banks and one hospital: how many cars are worth sending, and from where?
--     mssp run examples/blood.lua [MOST_CARS]
local mssp = require "mssp"

local LENGTH, WIDTH = 13, 5
local BANKS = { "x=2 & y=2", "x=12 & y=3" }
local WORTH_A_CAR = 0.2 -- steps saved

local function state_at(x, y)
    return x * WIDTH + y
end

-- The nearer the hospital in the centre, the likelier it is that a car is held up for a step.
local function chance_to_move(x, y)
    local distance = math.abs(x - 6) + math.abs(y - 2)
    return y == 2 and distance <= 4 and 0.3 or distance <= 3 and 0.7 or 1
end

local function build_city()
    local choices = {}
    for x = 0, LENGTH - 1 do
        for y = 0, WIDTH - 1 do
            for _, move in ipairs { { "east", 1, 0 }, { "west", -1, 0 }, { "north", 0, 1 },
                { "south", 0, -1 } } do
                local action, to_x, to_y = move[1], x + move[2], y + move[3]
                if to_x >= 0 and to_x < LENGTH and to_y >= 0 and to_y < WIDTH then
                    local here, chance = state_at(x, y), chance_to_move(x, y)
                    choices[#choices + 1] = { from = here, action = action,
                        to = { [state_at(to_x, to_y)] = chance, [here] = 1 - chance } }
                end
            end
        end
    end
    return mssp.model {
        choices = choices,
        labels = { goal = state_at(6, 2) },
        variables = {
            x = function(state) return state // WIDTH end,
            y = function(state) return state % WIDTH end,
        },
    }
end

local function dispatch(city, west, east)
    local agents = {}
    for bank, count in ipairs { west, east } do
        agents[#agents + 1] = count > 0 and { from = BANKS[bank], count = count } or nil
    end
    local instance = assert(mssp.instance(city, { agents = agents }))
    local result = assert(mssp.solve(instance,
        { name = "blood", parameters = { west = west, east = east } }))
    return { west = west, east = east, instance = instance, result = result }
end

local function best_dispatch(city, cars)
    local best
    for west = 0, cars do
        local tried = dispatch(city, west, cars - west)
        best = best and best.result.value <= tried.result.value and best or tried
    end
    return best
end

local city <close> = build_city()
local chosen, previous
print("cars  west  east  expected steps  at least  saved")
for cars = 1, tonumber(... or 8) do
    local best = best_dispatch(city, cars)
    local saved = previous and previous.result.value - best.result.value
    print(("%4d %5d %5d %15.3f %9.3f %6s"):format(cars, best.west, best.east, best.result.value,
        best.result.lower_bound, saved and ("%.3f"):format(saved) or ""))
    chosen = (not saved or saved >= WORTH_A_CAR) and best or chosen
    previous = best
end
print(("\nSend %d cars: no further one saves %g steps.\n"):format(chosen.instance:agents(),
    WORTH_A_CAR))
print(mssp.explain(chosen.instance, chosen.result.strategy))
