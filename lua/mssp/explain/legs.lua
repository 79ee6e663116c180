--- Words for a list of legs: "east x3 to (x=4) [65%, 80%], north to (y=1), arrive."
local text = require "mssp.text"

local legs_in_words = {}

local CHANCES_LISTED = 5

local ENDINGS = {
    target = "arrive.",
    never = "no target is reached from there.",
    overtaken = "by then another agent has arrived.",
    unfinished = "and so on.",
    late = "by then it is too late.",
}

--- A chance that reads 0% or 100% only if it is.
---@param chance number
---@return string
function legs_in_words.chance(chance)
    return chance < 1e-6 and "under 0.0001%" or chance > 1 - 1e-6 and "over 99.9999%"
        or text.percent(chance)
end

--- Merges consecutive legs of one action. A choice that is all but certain is not worth a mention.
local function runs_of(model, legs)
    local runs = {}
    for _, leg in ipairs(legs) do
        local name = model:describe_choice(leg.state, leg.choice)
        if leg.chance < 0.995 then
            name = ("%s (chosen %s%%)"):format(name, text.number(100 * leg.chance, 2))
        end
        if #runs == 0 or runs[#runs].name ~= name then
            runs[#runs + 1] = { name = name, from = leg.state, count = 0, chances = {} }
        end
        local run = runs[#runs]
        run.count, run.to = run.count + 1, leg.successor
        run.chances[#run.chances + 1] = leg.others and leg.probability
    end
    return runs
end

local function shorten(runs, first, last)
    if #runs <= first + last + 1 then
        return runs
    end
    local moves, chances = 0, {}
    for i = first + 1, #runs - last do
        moves = moves + runs[i].count
        table.move(runs[i].chances, 1, #runs[i].chances, #chances + 1, chances)
    end
    local short = table.move(runs, 1, first, 1, {})
    short[first + 1] = { name = ("... %d more moves"):format(moves), count = 1, chances = chances,
        from = runs[first].to, to = runs[#runs - last].to }
    return table.move(runs, #runs - last + 1, #runs, first + 2, short)
end

local function describe_chances(chances)
    local listed, least, most = {}, 1, 0
    for i, chance in ipairs(chances) do
        listed[i] = i <= CHANCES_LISTED and legs_in_words.chance(chance) or nil
        least, most = math.min(least, chance), math.max(most, chance)
    end
    if #chances > 1 and least == most then
        return (" [%d gambles, %s each]"):format(#chances, listed[1])
    elseif #chances > CHANCES_LISTED then
        return (" [%d gambles, %s to %s]"):format(#chances, legs_in_words.chance(least),
            legs_in_words.chance(most))
    end
    return #chances > 0 and (" [%s]"):format(table.concat(listed, ", ")) or ""
end

--- One piece for each run of an action, of which only the `first` and the `last` are kept if there
--- are more.
---@param model mssp.Model
---@param legs mssp.Leg[]
---@param first integer
---@param last integer
---@return string[]
function legs_in_words.pieces(model, legs, first, last)
    local pieces = {}
    for i, run in ipairs(shorten(runs_of(model, legs), first, last)) do
        pieces[i] = ("%s%s %s%s,"):format(run.name, run.count > 1 and " x" .. run.count or "",
            run.to == run.from and "in place" or "to " .. model:describe(run.to, run.from),
            describe_chances(run.chances))
    end
    return pieces
end

--- The time that the legs up to `last` take.
---@param legs mssp.Leg[]
---@param last? integer
---@return number
function legs_in_words.time(legs, last)
    local time = 0
    for i = 1, last or #legs do
        time = time + (legs[i].duration or 1)
    end
    return time
end

--- "arrive after 12 minutes".
---@param timing mssp.Timing
---@param time number
---@return string
function legs_in_words.arrival(timing, time)
    return time == 0 and "arrive at once"
        or "arrive after " .. (timing.is_timed and timing:amount(time) or text.count(time, "step"))
end

---@param ending string
---@return string
function legs_in_words.ending(ending)
    return ENDINGS[ending]
end

return legs_in_words
