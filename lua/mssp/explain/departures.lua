--- Says how a plan depends on the clock, with one example.
local departures = {}

--- The best example of a departure is one that a delay on the route would lead to; the next best
--- is one that the route takes.
local function example_among(ranges, legs)
    local on_route, taken = {}, nil
    for _, leg in ipairs(legs) do
        on_route[leg.state] = { step = leg.step, choice = leg.choice }
    end
    for _, range in ipairs(ranges) do
        local planned = on_route[range.state]
        if planned and range.last > planned.step and range.choice ~= planned.choice then
            return range
        elseif planned and range.first <= planned.step and planned.step <= range.last then
            taken = taken or range
        end
    end
    return taken or ranges[1]
end

local function describe_moment(timing, range)
    if not timing.is_timed then
        return "at step " .. range.first
    end
    return range.last == 0 and "at the start"
        or ("after %s %s"):format(timing:span(range), timing.unit)
end

--- In unit steps each step of a range is a case. Ticks are too many for that to mean much.
local function describe_extent(timing, ranges, horizon)
    if timing.is_timed then
        return #ranges == 1 and "1 case:" or ("%d cases up to %s, such as"):format(#ranges,
            timing:amount(timing:time(horizon - 1)))
    end
    local cases = 0
    for _, range in ipairs(ranges) do
        cases = cases + range.last - range.first + 1
    end
    return cases == 1 and "1 case:"
        or ("%d cases up to step %d, such as"):format(cases, horizon - 1)
end

---@param model mssp.Model
---@param timing mssp.Timing
---@param strategy mssp.Strategy
---@param agent integer Its plan must have departures.
---@param legs mssp.Route
---@return string
function departures.describe(model, timing, strategy, agent, legs)
    local ranges, horizon = strategy:departure_ranges(agent), strategy:plan(agent).horizon
    local example = example_among(ranges, legs)
    local usual = strategy:moves(agent, example.state, horizon)[1].choice
    return ("Watch the clock: the plan departs from its rule in %s %s instead of %s in %s %s.")
        :format(describe_extent(timing, ranges, horizon),
        model:describe_choice(example.state, example.choice),
        model:describe_choice(example.state, usual), model:describe(example.state),
        describe_moment(timing, example))
end

return departures
