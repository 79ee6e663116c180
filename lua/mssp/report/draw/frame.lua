--- Puts a figure's picture between its title and its legend.
local scenes = require "mssp.report.draw.scene"
local style = require "mssp.report.draw.style"

local frame = {}

--- The white around all that is drawn.
frame.MARGIN = 4

local MARGIN, KEY_WIDTH, KEY_GAP, ENTRY_GAP, ROW_HEIGHT = frame.MARGIN, 16, 4, 10, 11
local TITLE = { size = 9, bold = true }
local NOTE = { size = style.SMALL_SIZE, colour = style.FAINT_INK }

--- A name, with either a line or a function that draws its symbol around a point.
---@class mssp.LegendEntry
---@field name string
---@field line? mssp.LineStyle
---@field symbol? fun(scene: mssp.Scene, x: number, y: number)

---@class mssp.Figure
---@field heading string
--- Adds the picture to the scene, and returns its legend and the sentences that belong under it.
---@field draw fun(scene: mssp.Scene): mssp.LegendEntry[], string[]
---@field data fun(): string[], any[][] The columns and the rows of what is drawn.

local function draw_key(scene, entry, x, y)
    if entry.symbol then
        entry.symbol(scene, x + KEY_WIDTH / 2, y)
    else
        scene:line({ { x, y }, { x + KEY_WIDTH, y } }, entry.line)
        scene:marker(x + KEY_WIDTH / 2, y, entry.line)
    end
end

local function draw_legend(scene, legend)
    local x, room = math.huge, scene.width - 2 * MARGIN - KEY_WIDTH - KEY_GAP
    for n, entry in ipairs(legend) do
        if entry.symbol and n > 1 and legend[n - 1].line then
            x = math.huge -- the symbols get a row of their own
        end
        for i, line in ipairs(scenes.wrap(entry.name, room)) do
            local width = KEY_WIDTH + KEY_GAP + scenes.text_width(line)
            if i > 1 or x + width > scene.width - MARGIN then
                x, scene.height = MARGIN, scene.height + ROW_HEIGHT
            end
            if i == 1 then
                draw_key(scene, entry, x, scene.height - 5)
            end
            scene:text(x + KEY_WIDTH + KEY_GAP, scene.height - 2.2, line)
            x = x + width + ENTRY_GAP
        end
    end
end

--- The picture and its legend. The notes are left to the caller, which may be a page.
---@param figure mssp.Figure
---@param width number
---@param title? string
---@return mssp.Scene, string[] notes
function frame.compose(figure, width, title)
    local scene = scenes.new(width, title or figure.heading)
    scene.height = MARGIN
    if title then
        scene:paragraph(title, TITLE, MARGIN)
        scene.height = scene.height + MARGIN
    end
    local legend, notes = figure.draw(scene)
    draw_legend(scene, legend)
    scene.height = scene.height + MARGIN
    return scene, notes
end

--- The same with the notes in it, after the sentence `about`.
---@param figure mssp.Figure
---@param width number
---@param title? string
---@param about? string
---@return mssp.Scene
function frame.standalone(figure, width, title, about)
    local scene, notes = frame.compose(figure, width, title)
    scene.height = scene.height - MARGIN / 2
    scene:paragraph(about or "", NOTE, MARGIN)
    scene:paragraph(table.concat(notes, " "), NOTE, MARGIN)
    scene.height = math.ceil(scene.height + MARGIN / 2)
    return scene
end

return frame
