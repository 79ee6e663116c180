--- Line charts, side by side as far as the width allows.
local axes = require "mssp.report.draw.axis"
local frame = require "mssp.report.draw.frame"
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"
local text = require "mssp.text"

local chart = {}

local LEAST_PANEL_WIDTH, PANEL_GAP, TALLEST = 180, 12, 170
local LINE_HEIGHT, MARK_LENGTH, INSET = 10, 2.5, 5
--- The room that a mark wants along each axis.
local X_SPACING, Y_SPACING = 26, 20
local MOST_MARKERS, MARKERS_APART = 30, 3.5
local MARK = { size = style.SMALL_SIZE }
local AXIS_LINE = { colour = style.FAINT_INK, width = 0.5 }

---@class mssp.Series
---@field name string
---@field line mssp.LineStyle
---@field points {[1]: number, [2]: number?}[] By ascending x. The line breaks where y is missing.

---@class mssp.Panel
---@field title? string
---@field x_label string
---@field y_label string
---@field series mssp.Series[] Later ones lie on top. At least one point has a y.
---@field x_values? number[] Those of a parameter, distinct and ascending.
---@field x_names? string[] What x = 1, 2, ... stand for. Such points are not joined.
---@field y_values? number[] What the y axis must cover besides the series.
---@field logarithmic? boolean The y axis; its values must then be positive.
---@field is_whole? boolean The y axis has no marks between whole numbers.
---@field steps? boolean Each y holds until the next x.

local function coordinates(panel, index, values)
    for _, series in ipairs(panel.series) do
        for _, point in ipairs(series.points) do
            values[#values + 1] = point[index]
        end
    end
    return values
end

local function x_axis_of(panel, width)
    local most = math.max(width // X_SPACING, 2)
    return panel.x_names and axes.named(panel.x_names)
        or panel.x_values and axes.parameter(panel.x_values, most)
        or axes.tight(coordinates(panel, 1, {}), most)
end

local function y_axis_of(panel, height)
    local given = panel.y_values or {}
    return (panel.logarithmic and axes.logarithmic or axes.rounded)(
        coordinates(panel, 2, table.move(given, 1, #given, 1, {})), height // Y_SPACING,
        panel.is_whole)
end

--- A label that would touch the one before it is left out.
local function draw_x_axis(scene, plot, panel)
    local free_from, marks = -math.huge, plot.x_axis.marks
    scene:line({ { plot.left, plot.bottom }, { plot.right, plot.bottom } }, AXIS_LINE)
    for _, mark in ipairs(marks) do
        local x = plot.x(mark.value)
        local label = panel.x_names and scenes.shorten(mark.label,
            math.max((plot.right - plot.left) / #marks - 5, X_SPACING), MARK) or mark.label
        local half = scenes.text_width(label, MARK) / 2
        local centre = math.min(x, plot.right + frame.MARGIN - 1 - half)
        scene:line({ { x, plot.bottom }, { x, plot.bottom + MARK_LENGTH } }, AXIS_LINE)
        if centre - half >= free_from then
            scene:text(centre, plot.bottom + LINE_HEIGHT, label, { size = MARK.size, anchor = 0.5 })
            free_from = centre + half + 3
        end
    end
    scene:text((plot.left + plot.right) / 2, plot.bottom + 2 * LINE_HEIGHT + 1,
        scenes.shorten(panel.x_label, plot.right - plot.left), { anchor = 0.5 })
end

local function draw_y_axis(scene, plot, label_lines, left)
    for _, mark in ipairs(plot.y_axis.marks) do
        local y = plot.y(mark.value)
        scene:line({ { plot.left, y }, { plot.right, y } },
            { colour = style.GRID_LINE, width = 0.5 })
        scene:text(plot.left - 3, y + 2.4, mark.label, { size = MARK.size, anchor = 1 })
    end
    for i, line in ipairs(label_lines) do
        scene:text(left + i * LINE_HEIGHT - 3, (plot.top + plot.bottom) / 2, line,
            { anchor = 0.5, upwards = true })
    end
end

local function path_of(plot, panel, series)
    local steps, last_y = {}, nil
    for _, point in ipairs(series.points) do
        local x, y = plot.x(point[1]), point[2] and plot.y(point[2])
        if y and panel.x_names then -- a series without markers gets a dash at each name
            scenes.polyline(series.line.marker and {} or { { x - 8, y }, { x + 8, y } }, steps)
        elseif y then
            steps[#steps + 1] = panel.steps and last_y and { "L", x, last_y } or nil
            steps[#steps + 1] = { last_y and "L" or "M", x, y }
        end
        last_y = y
    end
    return steps
end

--- The markers of a panel, in lists of those that would hide each other. Of many points only some
--- get one, and all that no line shows.
local function marker_stacks(plot, panel)
    local stacks, by_place = {}, {}
    for _, series in ipairs(panel.series) do
        local points = series.line.marker and series.points or {}
        for i, point in ipairs(points) do
            local is_alone = panel.x_names
                or not ((points[i - 1] or {})[2] or (points[i + 1] or {})[2])
            if point[2] and (is_alone or (i - 1) % (#points // MOST_MARKERS + 1) == 0) then
                local x, y = plot.x(point[1]), plot.y(point[2])
                local place = series.line.dash and point or x .. " " .. y // 1
                stacks[#stacks + 1] = not by_place[place] and {} or nil
                by_place[place] = by_place[place] or stacks[#stacks]
                table.insert(by_place[place], { x = x, y = y, line = series.line,
                    hint = ("%s: %s"):format(series.name, text.number(point[2], 5)) })
            end
        end
    end
    return stacks
end

--- Where lines coincide, their markers stand side by side, so that each shows that it is there.
--- The small markers of broken lines keep their places.
local function draw_series(scene, plot, panel)
    for _, series in ipairs(panel.series) do
        scene:path(path_of(plot, panel, series), series.line)
    end
    for _, stack in ipairs(marker_stacks(plot, panel)) do
        local apart = math.min(MARKERS_APART, 2 * INSET / #stack)
        for i, marker in ipairs(stack) do
            scene:marker(marker.x + (i - (#stack + 1) / 2) * apart, marker.y, marker.line,
                marker.hint)
        end
    end
end

--- Lines of about one length, where a single one is too long.
local function balanced_lines(label, room)
    local lines = scenes.wrap(label, room)
    local narrower = #lines > 1 and scenes.wrap(label, scenes.text_width(label) / #lines + 15)
    return narrower and #narrower == #lines and table.concat(narrower, " ") == label and narrower
        or lines
end

--- Draws into the box, whose height is that of the plot alone.
local function draw_panel(scene, panel, box)
    local plot = { top = box.top, bottom = box.top + box.height, right = box.left + box.width,
        y_axis = y_axis_of(panel, box.height) }
    local label_lines, widest = balanced_lines(panel.y_label, box.height + LINE_HEIGHT), 0
    for _, mark in ipairs(plot.y_axis.marks) do
        widest = math.max(widest, scenes.text_width(mark.label, MARK))
    end
    plot.left = box.left + #label_lines * LINE_HEIGHT + widest + 6
    plot.x_axis = x_axis_of(panel, plot.right - plot.left)
    local inset = panel.steps and 0 or INSET
    function plot.x(value)
        return plot.left + inset + plot.x_axis.share(value) * (plot.right - plot.left - 2 * inset)
    end
    function plot.y(value)
        return plot.bottom - plot.y_axis.share(value) * box.height
    end
    draw_y_axis(scene, plot, label_lines, box.left)
    draw_x_axis(scene, plot, panel)
    draw_series(scene, plot, panel)
end

--- Adds the titles of one row of panels.
local function draw_titles(scene, row, width)
    local most = 0
    for column, panel in ipairs(row) do
        local lines = scenes.wrap(panel.title or "", width, { bold = true })
        for i, line in ipairs(lines) do
            scene:text(frame.MARGIN + (column - 1) * (width + PANEL_GAP) + width / 2,
                scene.height + i * LINE_HEIGHT - 2, line, { anchor = 0.5, bold = true })
        end
        most = math.max(most, #lines)
    end
    scene.height = scene.height + most * LINE_HEIGHT + 4
end

--- Adds the panels to the scene.
---@param scene mssp.Scene
---@param panels mssp.Panel[]
function chart.draw(scene, panels)
    local room = scene.width - 2 * frame.MARGIN + PANEL_GAP
    local columns = math.max(math.floor(room / (LEAST_PANEL_WIDTH + PANEL_GAP)), 1)
    columns = math.ceil(#panels / math.ceil(#panels / columns)) -- so that the rows are even
    local width = room / columns - PANEL_GAP
    local height = math.max(math.min((#panels > 1 and 0.45 or 0.55) * width, TALLEST), 90)
    for first = 1, #panels, columns do
        local row = table.move(panels, first, first + columns - 1, 1, {})
        scene.height = scene.height + (first > 1 and PANEL_GAP / 2 or 0)
        draw_titles(scene, row, width)
        for column, panel in ipairs(row) do
            draw_panel(scene, panel, { left = frame.MARGIN + (column - 1) * (width + PANEL_GAP),
                top = scene.height, width = width, height = height })
        end
        scene.height = scene.height + height + 2 * LINE_HEIGHT + 6
    end
end

return chart
