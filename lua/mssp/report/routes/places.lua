--- Where a model's states lie, if two of its variables are coordinates. States with the same
--- coordinates share a place.
local places = {}

--- A larger model takes too long to go through, and gets its routes on a blank map.
local MOST_STATES = 150000
--- Of the links of a grid, at least this share joins neighbouring cells, and of its neighbouring
--- cells at least this share is joined.
local MOSTLY = 0.9

---@alias mssp.Range {name: string, min: integer, max: integer}
---@alias mssp.Place {x: number, y: number}

---@class mssp.Geography
---@field across mssp.Range
---@field up mssp.Range
---@field places mssp.Place[] Empty if the model is too large.
---@field place_of table<integer, mssp.Place> By state.
---@field links mssp.Place[][] The pairs of places that a move joins, in either direction.
---@field is_grid boolean
---@field hazards? mssp.Hazards Kept once it is drawn, since a page draws a map in two widths.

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

local function link_successors(model, state, place_of, link)
    for choice = 0, model:choice_count(state) - 1 do
        for _, successor in ipairs(model:successors(state, choice)) do
            if place_of[successor.state] ~= place_of[state] then
                link(place_of[state], place_of[successor.state])
            end
        end
    end
end

--- Fills in the places and links, and returns the places by their coordinates.
local function survey(geography, model)
    local columns, place_of, linked = {}, geography.place_of, {}
    for state = 0, model:states() - 1 do
        local x, y = places.position(geography, model, state)
        columns[x] = columns[x] or {}
        if not columns[x][y] then
            columns[x][y] = { x = x, y = y, number = #geography.places }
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
        link_successors(model, state, place_of, link)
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
---@param names? string[] The variables that run across and up.
---@return mssp.Geography?
function places.of(model, names)
    local ranges, is_guess = coordinates_of(model, names)
    if not ranges then
        return nil
    end
    local geography = { across = ranges[1], up = ranges[2], places = {}, place_of = {}, links = {} }
    if model:states() > MOST_STATES then
        return not is_guess and geography or nil
    end
    local is_local, is_full = lattice_of(geography, survey(geography, model))
    geography.is_grid = is_local and is_full
    return (names or #geography.links > 0 and (is_local or not is_guess)) and geography or nil
end

return places
