--- Where a model's states lie, if two of its variables are coordinates. States with the same
--- coordinates share a place.
local places = {}

--- A larger model takes too long to go through, and gets its routes on a blank map.
local MOST_STATES = 150000
--- Of the links of a grid, at least this share joins neighbouring cells, and of its neighbouring
--- cells at least this share is joined.
local MOSTLY = 0.9

---@alias mssp.Range {name: string, min: integer, max: integer}
---@alias mssp.Place {x: number, y: number, delay: number}

---@class mssp.Geography
---@field across mssp.Range
---@field up mssp.Range
---@field places mssp.Place[] Empty if the model is too large.
---@field links mssp.Place[][] The pairs of places that a move joins, in either direction.
---@field is_grid boolean

--- A state without a value would have no place on the map.
local function is_everywhere(model, name)
    return not (model:labelled("__no_value") or model:labelled("__no_value_" .. name))
end

--- The ranges of the variables named; by default of x and y, or of the only two integers,
--- which is a guess, as the second result says.
local function coordinates_of(model, names)
    local by_name, integers = {}, {}
    for _, range in ipairs(model:ranges()) do
        if range.type == "integer" and is_everywhere(model, range.name) then
            by_name[range.name], integers[#integers + 1] = range, range
        end
    end
    if not names then
        local is_named = by_name.x and by_name.y
        return is_named and { by_name.x, by_name.y } or #integers == 2 and integers, not is_named
    elseif #names ~= 2 or not (by_name[names[1]] and by_name[names[2]]) then
        error(("a map needs two integer variables that every state has, among: %s"):format(
            table.concat(model:variables(), ", ")), 0)
    end
    return { by_name[names[1]], by_name[names[2]] }
end

--- How much the state's best move delays an agent: with a reward the time that it is expected to
--- take without leaving the place, and otherwise the chance that it does not leave.
local function survey_state(model, reward, state, place_of, link)
    local least, here = math.huge, place_of[state]
    for choice = 0, model:choice_count(state) - 1 do
        local delay, only_loops = 0, true
        for _, branch in ipairs(model:branches(state, choice, reward)) do
            only_loops = only_loops and branch.state == state
            if place_of[branch.state] == here then
                delay = delay + branch.probability * branch.duration
            else
                link(here, place_of[branch.state])
            end
        end
        least = only_loops and least or math.min(least, delay)
    end
    here.delay = math.max(here.delay, least < math.huge and least or 0)
end

--- Fills in the places and links, and returns the places by their coordinates.
local function survey(geography, model, reward)
    local columns, place_of, linked = {}, {}, {}
    for state = 0, model:states() - 1 do
        local x, y = places.position(geography, model, state)
        columns[x] = columns[x] or {}
        if not columns[x][y] then
            columns[x][y] = { x = x, y = y, delay = 0, number = #geography.places }
            table.insert(geography.places, columns[x][y])
        end
        place_of[state] = columns[x][y]
    end
    local function link(a, b)
        local key = math.min(a.number, b.number) * MOST_STATES + math.max(a.number, b.number)
        if not linked[key] then
            linked[key], geography.links[#geography.links + 1] = true, { a, b }
        end
    end
    for state = 0, model:states() - 1 do
        survey_state(model, reward, state, place_of, link)
    end
    return columns
end

--- Whether moves lead to neighbouring cells, and whether neighbouring cells are joined.
local function lattice_of(geography, columns)
    local short, straight, neighbours = 0, 0, 0
    for _, link in ipairs(geography.links) do
        local dx, dy = math.abs(link[1].x - link[2].x), math.abs(link[1].y - link[2].y)
        short = short + (math.max(dx, dy) == 1 and 1 or 0)
        straight = straight + (dx + dy == 1 and 1 or 0)
    end
    for _, place in ipairs(geography.places) do
        neighbours = neighbours + (columns[place.x][place.y + 1] and 1 or 0)
            + ((columns[place.x + 1] or {})[place.y] and 1 or 0)
    end
    return short >= MOSTLY * #geography.links, straight >= MOSTLY * neighbours
end

---@param geography mssp.Geography
---@param model mssp.Model
---@param state integer
---@return number x, number y
function places.position(geography, model, state)
    local values = model:values(state)
    return values[geography.across.name] + 0.0, values[geography.up.name] + 0.0
end

--- Nil if the model has no coordinates. Two integers other than x and y count as such only if they
--- are named, or span a grid: a protocol's node and number of tries do not.
---@param model mssp.Model
---@param reward integer?
---@param names? string[] The variables that run across and up.
---@return mssp.Geography?
function places.of(model, reward, names)
    local ranges, is_guess = coordinates_of(model, names)
    if not ranges then
        return nil
    end
    local geography = { across = ranges[1], up = ranges[2], places = {}, links = {} }
    if model:states() > MOST_STATES then
        return not is_guess and geography or nil
    end
    local is_local, is_full = lattice_of(geography, survey(geography, model, reward))
    geography.is_grid = is_local and is_full
    return (names or #geography.links > 0 and (is_local or not is_guess)) and geography or nil
end

return places
