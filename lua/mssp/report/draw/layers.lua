--- A layered layout of a small directed graph, from top to bottom, after Sugiyama. Nodes lie in the
--- even rows. An edge has a slot in each row that it crosses, and its label in one of them, so no
--- line runs through a node or a label.
local layers = {}

local GAP, SWEEPS = 5, 12

--- What takes room in a row. The layout sets `row`, from 0, and the `x` of its centre, from 0.
---@class mssp.Slot
---@field width number
---@field aside? number Further room on its right, as for a label.
---@field row? integer
---@field x? number

---@class mssp.LayoutEdge
---@field from mssp.Slot
---@field to mssp.Slot Another than `from`.
---@field width number Of its line.
---@field weight number How much it matters that it runs straight.
---@field label mssp.Slot
---@field slots? mssp.Slot[] Set by the layout: its way from the upper node to the lower, with both.

--- The nodes in an order in which only edges that close a cycle lead backwards.
local function topological(nodes, edges)
    local order, seen = {}, {}
    local function visit(node)
        seen[node] = true
        for _, edge in ipairs(edges) do
            if edge.from == node and not seen[edge.to] then
                visit(edge.to)
            end
        end
        table.insert(order, 1, node)
    end
    for _, node in ipairs(nodes) do
        if not seen[node] then
            visit(node)
        end
    end
    return order
end

--- Each node goes below all earlier nodes that it has an edge with.
local function assign_rows(nodes, edges)
    local placed = {}
    for _, node in ipairs(topological(nodes, edges)) do
        node.row = 0
        for _, edge in ipairs(edges) do
            local other = edge.to == node and edge.from or edge.from == node and edge.to
            node.row = placed[other] and math.max(node.row, other.row + 2) or node.row
        end
        placed[node] = true
    end
end

--- The slots of each row, and the neighbours of each slot in the rows above (-1) and below (1).
local function fill_rows(nodes, edges)
    local rows, neighbours = {}, {}
    local function add(slot, row)
        slot.row, rows[row + 1], neighbours[slot] = row, rows[row + 1] or {}, { [-1] = {}, {} }
        table.insert(rows[row + 1], slot)
        slot.x = #rows[row + 1]
        return slot
    end
    for _, node in ipairs(nodes) do
        add(node, node.row)
    end
    for _, edge in ipairs(edges) do
        local is_down = edge.from.row < edge.to.row
        local upper, lower = is_down and edge.from or edge.to, is_down and edge.to or edge.from
        edge.slots = { upper }
        for row = upper.row + 1, lower.row do
            local above = edge.slots[#edge.slots]
            local slot = row == lower.row and lower
                or add(math.abs(row - edge.from.row) == 1 and edge.label or { width = edge.width },
                    row)
            table.insert(neighbours[above][1], { slot = slot, weight = edge.weight })
            table.insert(neighbours[slot][-1], { slot = above, weight = edge.weight })
            table.insert(edge.slots, slot)
        end
    end
    return rows, neighbours
end

--- Where the neighbours in some lists pull a slot, and how hard. With `prefer_near`, a near one
--- pulls harder, so that a line runs straight and bends once rather than drifts.
local function pull_on(slot, lists, prefer_near)
    local sum, weight = 0, 0
    for _, neighbours in ipairs(lists) do
        for _, neighbour in ipairs(neighbours) do
            local x = neighbour.slot.x
            local pull = neighbour.weight / (prefer_near and math.abs(x - slot.x) + 0.1 or 1)
            sum, weight = sum + pull * x, weight + pull
        end
    end
    return weight > 0 and sum / weight or slot.x, math.max(weight, 1e-3)
end

--- Puts the slots as near to where they are wanted as their order and widths allow: neighbours that
--- would overlap move as one block.
local function pack(row, wanted, weights)
    local blocks, offsets, offset = {}, {}, 0
    for i, slot in ipairs(row) do
        offsets[i], offset = offset + slot.width / 2, offset + slot.width + (slot.aside or 0) + GAP
        local block = { first = i, last = i, weight = weights[slot], x = wanted[slot] - offsets[i] }
        while blocks[1] and blocks[#blocks].x > block.x do
            local left = table.remove(blocks)
            local weight = left.weight + block.weight
            block = { first = left.first, last = i, weight = weight,
                x = (left.weight * left.x + block.weight * block.x) / weight }
        end
        blocks[#blocks + 1] = block
    end
    for _, block in ipairs(blocks) do
        for i = block.first, block.last do
            row[i].x = block.x + offsets[i]
        end
    end
end

--- Moves each row's slots towards their neighbours. While they may be reordered, only those on one
--- side count, which undoes most crossings.
local function sweep(rows, neighbours, side, may_reorder)
    for i = side < 0 and 1 or #rows, side < 0 and #rows or 1, -side do
        local wanted, weights = {}, {}
        for _, slot in ipairs(rows[i]) do
            wanted[slot], weights[slot] = pull_on(slot,
                { neighbours[slot][side], not may_reorder and neighbours[slot][-side] or nil },
                not may_reorder)
        end
        if may_reorder then
            table.sort(rows[i], function(a, b)
                return wanted[a] < wanted[b] or wanted[a] == wanted[b] and a.x < b.x
            end)
        end
        pack(rows[i], wanted, weights)
    end
end

--- The range in which a slot can move without touching its neighbours in the row.
local function leeway(row, slot)
    local low, high = -math.huge, math.huge
    for i, other in ipairs(row) do
        local left, right = other == slot and row[i - 1], other == slot and row[i + 1]
        low = left and left.x + (left.width + slot.width) / 2 + (left.aside or 0) + GAP or low
        high = right and right.x - (right.width + slot.width) / 2 - (slot.aside or 0) - GAP or high
    end
    return low, high
end

--- Lines up the slots of an edge, if there is room for that in all rows.
local function straighten(rows, edge)
    local low, high = -math.huge, math.huge
    for i = 2, #edge.slots - 1 do
        local least, most = leeway(rows[edge.slots[i].row + 1], edge.slots[i])
        low, high = math.max(low, least), math.min(high, most)
    end
    local x = math.min(math.max(edge.label.x, low), high)
    for i = 2, low <= high + 1e-6 and #edge.slots - 1 or 0 do
        edge.slots[i].x = x
    end
end

--- Places the nodes and the edges' slots.
---@param nodes mssp.Slot[] One at least; those that should lie on top come first.
---@param edges mssp.LayoutEdge[]
---@return number width, integer rows
function layers.arrange(nodes, edges)
    assign_rows(nodes, edges)
    local rows, neighbours = fill_rows(nodes, edges)
    for i = 1, 3 * SWEEPS do
        sweep(rows, neighbours, i % 2 == 1 and -1 or 1, i < SWEEPS)
    end
    for _, edge in ipairs(edges) do
        straighten(rows, edge)
    end
    local left, right = math.huge, -math.huge
    for _, row in ipairs(rows) do
        left = math.min(left, row[1].x - row[1].width / 2)
        right = math.max(right, row[#row].x + row[#row].width / 2 + (row[#row].aside or 0))
    end
    for slot in pairs(neighbours) do
        slot.x = slot.x - left
    end
    return right - left, #rows
end

return layers
