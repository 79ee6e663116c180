--- The agents' likeliest routes, on a map whose coordinates are two of the model's variables.
local chart = require "mssp.report.chart"
local explain = require "mssp.explain"
local html = require "mssp.report.html"
local text = require "mssp.text"

local map = {}

local WIDTH, TALLEST, LARGEST_CELL, MARGIN = 1000, 640, 56, 24
--- A larger model gets its routes on a blank map.
local MOST_SHADED_STATES = 40000
--- Where cells would be smaller than this, as with a road map's coordinates, states become dots.
local DOT = 1.5

--- A state without a value would have no place on the map.
local function is_everywhere(model, name)
    return not (model:labelled("__no_value") or model:labelled("__no_value_" .. name))
end

--- The ranges of the variables named; by default of x and y, or of the only two integers.
local function coordinates_of(model, names)
    local by_name, integers = {}, {}
    for _, range in ipairs(model:ranges()) do
        if range.type == "integer" and is_everywhere(model, range.name) then
            by_name[range.name], integers[#integers + 1] = range, range
        end
    end
    if not names then
        return by_name.x and by_name.y and { by_name.x, by_name.y } or #integers == 2 and integers
    elseif #names ~= 2 or not (by_name[names[1]] and by_name[names[2]]) then
        error(("a map needs two integer variables that every state has, among: %s"):format(
            table.concat(model:variables(), ", ")), 0)
    end
    return { by_name[names[1]], by_name[names[2]] }
end

local function new_canvas(model, across, up)
    local columns, rows = across.max + 1.0 - across.min, up.max + 1.0 - up.min
    local cell = math.min((WIDTH - 2 * MARGIN) / columns, TALLEST / rows, LARGEST_CELL)
    local canvas = { cell = cell, width = columns * cell, height = rows * cell, parts = {} }
    function canvas.position(state)
        local values = model:values(state)
        return MARGIN + (values[across.name] + 0.5 - across.min) * cell,
            (up.max + 0.5 - values[up.name]) * cell
    end
    function canvas.centre(state, shift)
        local x, y = canvas.position(state)
        return chart.coordinate(x + (shift or 0)), chart.coordinate(y + (shift or 0))
    end
    function canvas.add(pattern, ...)
        canvas.parts[#canvas.parts + 1] = pattern:format(...)
    end
    return canvas
end

--- The chance that the state's most reliable move leaves the agent where it is.
local function delay_in(model, state)
    local least = 1
    for choice = 0, model:choice_count(state) - 1 do
        local stays = 0
        for _, edge in ipairs(model:successors(state, choice)) do
            stays = edge.state == state and edge.probability or stays
        end
        least = math.min(least, stays)
    end
    return least < 1 and least or 0
end

--- The time that a move is expected to take without leaving the cell, for the state's best move.
local function time_held(model, reward, state, places)
    local least = math.huge
    for choice = 0, model:choice_count(state) - 1 do
        local held, only_loops = 0, true
        for _, branch in ipairs(model:branches(state, choice, reward)) do
            only_loops = only_loops and branch.state == state
            if places[branch.state] == places[state] then
                held = held + branch.probability * branch.duration
            end
        end
        least = only_loops and least or math.min(least, held)
    end
    return least < math.huge and least or 0
end

local function draw_cells(canvas, model, reward)
    local places, cells, delays, worst = {}, {}, {}, 0
    for state = 0, model:states() - 1 do
        places[state] = ('x="%s" y="%s"'):format(canvas.centre(state, -0.46 * canvas.cell))
    end
    for state = 0, model:states() - 1 do
        local place = places[state]
        local delay = reward and time_held(model, reward, state, places) or delay_in(model, state)
        cells[#cells + 1] = not delays[place] and place or nil
        delays[place], worst = math.max(delays[place] or 0, delay), math.max(worst, delay)
    end
    local side, darkest = chart.coordinate(0.92 * canvas.cell), reward and worst > 0 and worst or 1
    for _, place in ipairs(cells) do
        canvas.add('<rect %s width="%s" height="%s" fill="#586374" opacity="%s"/>',
            place, side, side, text.number(0.07 + 0.5 * delays[place] / darkest, 2))
    end
end

local function draw_dots(canvas, model)
    local dots, seen = {}, {}
    for state = 0, model:states() - 1 do
        local x, y = canvas.position(state)
        local dot = ("M%d %dh0"):format(math.floor(x + 0.5), math.floor(y + 0.5))
        dots[#dots + 1], seen[dot] = not seen[dot] and dot or nil, true
    end
    canvas.add('<path d="%s" stroke="#b4bcc8" stroke-width="%s" stroke-linecap="round"/>',
        table.concat(dots), chart.coordinate(#dots < 1000 and 3 * DOT or DOT))
end

--- Returns what the caption says of it.
local function draw_background(canvas, model, reward)
    if model:states() > MOST_SHADED_STATES then
        return ""
    elseif canvas.cell < DOT then
        draw_dots(canvas, model)
        return " Grey points are the model's states."
    end
    draw_cells(canvas, model, reward)
    return reward and " A darker cell can hold an agent up for longer."
        or " A darker cell is likelier to delay an agent."
end

local function draw_route(canvas, instance, group, colour, shift)
    local legs, start = group.route, instance:start(group[1])
    local path = { ("M%s %s"):format(canvas.centre(start, shift)) }
    for i, leg in ipairs(legs) do
        path[i + 1] = ("L%s %s"):format(canvas.centre(leg.successor, shift))
    end
    canvas.add('<path d="%s" fill="none" stroke="%s" stroke-width="3" stroke-linejoin="round"/>',
        table.concat(path), colour)
    local x, y = canvas.centre(start, shift)
    canvas.add('<circle cx="%s" cy="%s" r="5" fill="%s"/>', x, y, colour)
    if legs.ending == "target" and #legs > 0 then
        x, y = canvas.centre(legs[#legs].successor, shift)
        canvas.add('<circle cx="%s" cy="%s" r="5" fill="#fff" stroke="%s" stroke-width="3"/>', x, y,
            colour)
    end
end

local function draw_labels(canvas, across, up)
    local bottom = chart.coordinate(canvas.height + 16)
    canvas.add('<text x="%d" y="%s">%s = %d</text><text x="%s" y="%s" text-anchor="end">%d</text>',
        MARGIN, bottom, html.escape(across.name), across.min,
        chart.coordinate(MARGIN + canvas.width), bottom, across.max)
    canvas.add('<text transform="translate(16 %s) rotate(-90)">%s = %d</text>'
        .. '<text transform="translate(16 0) rotate(-90)" text-anchor="end">%d</text>',
        chart.coordinate(canvas.height), html.escape(up.name), up.min, up.max)
end

--- An empty string if the model has no coordinates.
---@param instance mssp.Instance
---@param strategy mssp.Strategy
---@param names? string[] The variables that run across and up.
---@return string
function map.draw(instance, strategy, names)
    local model <close> = instance:model()
    local ranges = coordinates_of(model, names)
    if not ranges then
        return ""
    end
    local canvas = new_canvas(model, table.unpack(ranges))
    local groups, legend = explain.groups(instance, strategy), {}
    local shown = math.min(#groups, html.colours())
    local background = draw_background(canvas, model, instance:reward())
    local apart = canvas.cell < DOT and DOT or math.min(6, 0.8 * canvas.cell / shown)
    draw_labels(canvas, table.unpack(ranges))
    for i = 1, shown do
        legend[i] = { name = explain.name_agents(groups[i]), colour = html.colour(i) }
        draw_route(canvas, instance, groups[i], legend[i].colour, (i - (shown + 1) / 2) * apart)
    end
    local svg = ('<svg viewBox="0 0 %d %s" role="img" aria-label="Routes">\n%s\n</svg>'):format(
        WIDTH, chart.coordinate(canvas.height + MARGIN), table.concat(canvas.parts, "\n"))
    return html.figure("Likeliest routes", svg, legend) .. html.element("small",
        "Routes start at a dot and arrive at a ring." .. background
        .. (#groups > shown and (" %d more groups are not drawn."):format(#groups - shown) or ""))
end

return map
