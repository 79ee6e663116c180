--- Routes in a model without coordinates, as a graph of what the strategy visits.
local frame = require "mssp.report.draw.frame"
local layers = require "mssp.report.draw.layers"
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"
local visits = require "mssp.report.routes.visits"

local graph = {}

--- The first and the last number of states that are tried, until the graph fits.
local MOST_STATES, FEWEST_STATES, MOST_ROWS = 14, 2, 19
local NODE_HEIGHT, ROW_HEIGHT, PADDING, LONGEST_NAME = 11, 18, 4, 70
local APART, THIN, ARROW, LOOP, SMALL_MARKER = 2, 0.5, 3.5, 9, 1.4
local LABEL_HEIGHT, ROUTE_WEIGHT = 6, 8
local FONT, CENTRED = { size = style.SMALL_SIZE }, { size = style.SMALL_SIZE, anchor = 0.5 }

--- The variables in which the states differ.
local function telling_variables(model, states)
    local names, first = {}, model:values(states[1])
    for _, name in ipairs(model:variables()) do
        local differs = #states == 1
        for _, state in ipairs(states) do
            differs = differs or model:values(state)[name] ~= first[name]
        end
        names[#names + 1] = differs and name or nil
    end
    return names
end

--- The states' values if all are short, or else their numbers; and a sentence that says which.
local function name_states(model, states)
    local variables, names, numbers, fit = telling_variables(model, states), {}, {}, true
    for _, state in ipairs(states) do
        local values, parts = model:values(state), {}
        for i, variable in ipairs(variables) do
            local value = values[variable]
            parts[i] = value == true and "T" or value == false and "F" or value or "-"
        end
        names[state], numbers[state] = table.concat(parts, ", "), tostring(state)
        fit = fit and scenes.text_width(names[state], FONT) <= LONGEST_NAME
    end
    if fit and variables[1] then
        return names, ("A box is a state (%s)."):format(table.concat(variables, ", "))
    end
    return numbers, "A box is a state, by its number."
end

local function label_of(edge)
    local action = scenes.shorten(edge.action, LONGEST_NAME, FONT)
    return edge.chance > 1 - 1e-9 and action
        or ("%s: %s%%"):format(action, text.number(100 * edge.chance,
            edge.chance < 0.995 and 2 or 9))
end

local function weight_of(edge)
    for _, user in ipairs(edge.users) do
        if user.is_route then
            return ROUTE_WEIGHT
        end
    end
    return 1
end

--- A node's slot also holds its loops, which are on its right.
local function lay_out(model, visited)
    local names, legend = name_states(model, visited.states)
    local layout, node_of = { nodes = {}, edges = {}, visited = visited, note = legend }, {}
    for i, state in ipairs(visited.states) do
        local box = scenes.text_width(names[state], FONT) + 2 * PADDING
        node_of[state] = { state = state, name = names[state], width = box, aside = 0,
            loops = {}, ports = { [-1] = {}, {} } }
        layout.nodes[i] = node_of[state]
    end
    for _, edge in ipairs(visited.edges) do
        local from, words, width = node_of[edge.from], label_of(edge), #edge.users * APART
        local drawn = { from = from, to = node_of[edge.to], users = edge.users, width = width,
            words = words, weight = weight_of(edge),
            label = { width = width, aside = 3 + scenes.text_width(words, FONT) } }
        if edge.from ~= edge.to then
            table.insert(layout.edges, drawn)
        else
            drawn.offset, from.aside = from.aside, from.aside + LOOP + width + drawn.label.aside
            table.insert(from.loops, drawn)
        end
    end
    layout.width, layout.rows = layers.arrange(layout.nodes, layout.edges)
    return layout
end

--- Moves the layout into the scene.
local function place(scene, layout)
    local left = (scene.width - layout.width) / 2
    local function move(slot)
        slot.x = left + slot.x
        slot.y = scene.height + 2 + NODE_HEIGHT / 2 + slot.row * ROW_HEIGHT
    end
    for _, node in ipairs(layout.nodes) do
        move(node)
    end
    for _, edge in ipairs(layout.edges) do
        local slots = edge.slots
        for i = 2, #slots - 1 do
            move(slots[i])
        end
        edge.ports = { { x = slots[2].x, room = edge.width + PADDING },
            { x = slots[#slots - 1].x, room = edge.width + PADDING } }
        table.insert(slots[1].ports[1], edge.ports[1])
        table.insert(slots[#slots].ports[-1], edge.ports[2])
    end
    scene.height = scene.height + NODE_HEIGHT + (layout.rows - 1) * ROW_HEIGHT + 6
end

--- Spreads the ends of the edges along the box's top and bottom, in the order in which they come.
local function spread_ports(node)
    for side, ports in pairs(node.ports) do
        local total, before = 0, 0
        for _, port in ipairs(ports) do
            total = total + port.room
        end
        local squeeze = math.min(node.width / total, 1)
        table.sort(ports, function(a, b)
            return a.x < b.x
        end)
        for _, port in ipairs(ports) do
            port.x = node.x + (before + (port.room - total) / 2) * squeeze
            port.y, before = node.y + side * NODE_HEIGHT / 2, before + port.room
        end
    end
end

local function paint_of(user)
    return user.is_route and user.line or { colour = user.line.colour, width = THIN }
end

--- Its tip is at (x, y), and (dx, dy) is its direction.
local function draw_arrow(scene, x, y, dx, dy, width)
    local half, base_x, base_y = width / 2 + 0.9, x - dx * ARROW, y - dy * ARROW
    scene:path(scenes.polygon { { x, y }, { base_x - dy * half, base_y + dx * half },
        { base_x + dy * half, base_y - dx * half } }, { fill = style.FAINT_INK })
end

--- The points through which an edge runs straight down.
local function course_of(edge, is_down)
    local top, bottom = edge.ports[1], edge.ports[2]
    local course = { { top.x, top.y + (is_down and 0 or ARROW) } }
    for i = 2, #edge.slots - 1 do
        local slot = edge.slots[i]
        local half = slot.row % 2 == 0 and NODE_HEIGHT / 2 or LABEL_HEIGHT / 2
        table.insert(course, { slot.x, slot.y - half })
        table.insert(course, { slot.x, slot.y + half })
    end
    table.insert(course, { bottom.x, bottom.y - (is_down and ARROW or 0) })
    return course
end

--- Where the course moves sideways, a strand is also shifted up or down, to keep its distance.
local function strand_of(course, shift)
    local steps = { { "M", course[1][1] + shift, course[1][2] } }
    for i = 2, #course do
        local from, to = course[i - 1], course[i]
        local slope = math.max(math.min((to[1] - from[1]) / (to[2] - from[2]), 1.3), -1.3)
        local middle = (from[2] + to[2]) / 2 - shift * slope
        steps[i] = { "C", from[1] + shift, middle, to[1] + shift, middle, to[1] + shift, to[2] }
    end
    return steps
end

local function draw_edge(scene, edge)
    local is_down = edge.slots[1] == edge.from
    local course, tip = course_of(edge, is_down), edge.ports[is_down and 2 or 1]
    for i, user in ipairs(edge.users) do
        scene:path(strand_of(course, (i - (#edge.users + 1) / 2) * APART), paint_of(user))
    end
    draw_arrow(scene, tip.x, tip.y, 0, is_down and 1 or -1, edge.width)
end

--- The markers tell the lines apart in grey. Those of a thin arrow are smaller.
local function draw_label(scene, edge)
    local label, count = edge.label, #edge.users
    for i, user in ipairs(edge.users) do
        local off_centre = i - (count + 1) / 2
        scene:marker(label.x + off_centre * APART, label.y + off_centre * 3,
            user.is_route and user.line or setmetatable({ radius = SMALL_MARKER },
                { __index = user.line }))
    end
    scene:text(label.x + edge.width / 2 + 3, label.y + 2.4, edge.words, FONT)
end

local function draw_loop(scene, node, loop)
    local x, y = node.x + node.width / 2 + loop.offset, node.y
    for i, user in ipairs(loop.users) do
        local reach, half = LOOP + (i - 1) * APART * 1.3, 2.5 + (i - 1) * 0.8
        scene:path({ { "M", x, y - half },
            { "C", x + reach, y - 2 * half, x + reach, y + 2 * half, x + 2, y + half } },
            paint_of(user))
    end
    draw_arrow(scene, x, y + 2.7, -1, 0, 1.4)
    scene:text(x + LOOP + loop.width - 1, y + 2.4, loop.words, FONT)
end

local function draw_box(scene, x, y, width, height, kind)
    scene:path(scenes.rectangle(x - width / 2, y - height / 2, width, height),
        { fill = kind == "start" and style.INK or style.PAPER, colour = style.INK, width = 0.5 })
    if kind == "target" then
        scene:path(scenes.rectangle(x - width / 2 + 1.3, y - height / 2 + 1.3, width - 2.6,
            height - 2.6), { colour = style.INK, width = 0.5 })
    end
end

local function draw_node(scene, node, instance, routes)
    local kind
    for _, route in ipairs(routes) do
        kind = route.start == node.state and "start" or kind
            or instance:is_target(route.agent, node.state) and "target"
    end
    draw_box(scene, node.x, node.y, node.width, NODE_HEIGHT, kind)
    scene:text(node.x, node.y + 2.5, node.name,
        kind == "start" and { size = FONT.size, anchor = 0.5, colour = style.PAPER } or CENTRED)
    for _, loop in ipairs(node.loops) do
        draw_loop(scene, node, loop)
    end
end

local function box_entry(name, kind)
    return { name = name, symbol = function(scene, x, y)
        draw_box(scene, x, y, 13, 7, kind)
    end }
end

local function note_on_alternatives(routes)
    local cause = routes[#routes].strategy:is_coordinated() and "the other agents" or "the time"
    for _, route in ipairs(routes) do
        cause = route.is_randomised and "a random draw or the time" or cause
    end
    return ("Where one colour leaves a box by several actions, the choice depends on %s."):format(
        cause)
end

local function notes_on(layout, routes)
    local notes, has_thin, baseline_gambles = { layout.note }, false, false
    for _, route in ipairs(routes) do
        baseline_gambles = baseline_gambles or route.has_gambles and not route.strategy
    end
    for _, edge in ipairs(layout.visited.edges) do
        for _, user in ipairs(edge.users) do
            has_thin = has_thin or not user.is_route
        end
    end
    notes[2] = layout.visited.is_contracted
        and "An arrow has its action, or its number of moves, and the chance of going so."
        or "An arrow has its action and its chance."
    notes[#notes + 1] = has_thin and "Thin arrows are where else an agent may go." or nil
    notes[#notes + 1] = layout.visited.has_alternatives and note_on_alternatives(routes) or nil
    notes[#notes + 1] = layout.visited.is_partial
        and "Further outcomes, and the moves after them, are left out." or nil
    notes[#notes + 1] = baseline_gambles and "The baseline's failures are not drawn." or nil
    return notes
end

--- Adds the graph to the scene, which it widens if even the starts and the targets do not fit.
---@param scene mssp.Scene
---@param instance mssp.Instance
---@param routes mssp.DrawnRoute[]
---@return mssp.LegendEntry[] symbols, string[] notes
---@return mssp.DrawnRoute[] lines The routes, split where their agents' arrows differ.
function graph.draw(scene, instance, routes)
    local model <close> = instance:model()
    local layout
    for most = MOST_STATES, FEWEST_STATES, -1 do
        layout = lay_out(model, visits.of(instance, routes, most))
        if layout.width <= scene.width - 2 * frame.MARGIN and layout.rows <= MOST_ROWS then
            break
        end
    end
    scene.width = math.max(scene.width, math.ceil(layout.width) + 2 * frame.MARGIN)
    place(scene, layout)
    for _, node in ipairs(layout.nodes) do
        spread_ports(node)
        draw_node(scene, node, instance, routes)
    end
    for _, draw in ipairs { draw_edge, draw_label } do
        for _, edge in ipairs(layout.edges) do
            draw(scene, edge)
        end
    end
    return { box_entry("Start", "start"), box_entry("Target", "target") }, notes_on(layout, routes),
        layout.visited.lines
end

return graph
