use morsetto_model::program::*;

use super::{Lister, joined};

impl Lister<'_> {
    fn range(&self, PlaceRange { first, last }: PlaceRange) -> String {
        if first == last {
            self.address(first).to_string()
        } else {
            format!("{}..{}", self.address(first), self.address(last))
        }
    }

    fn protocol(&self, connection: Connection, protocol: Option<Protocol>) -> String {
        let name = protocol.map(|protocol| match protocol {
            Protocol::Modbus => "MODBUS",
            Protocol::ModbusFromOne => "MODBUS-",
            Protocol::JohnsonControls => "JC",
        });
        let list = joined(["FXPXT"].into_iter().chain(name).map(str::to_owned), ", ");
        match connection {
            Connection::All if self.is_classic => format!("PROTOCOL = {}", name.unwrap_or_default()),
            Connection::All => format!("PROTOCOL = ({list})"),
            Connection::Com(number) => format!("COM{number} = ({list})"),
            Connection::Lan => format!("LAN1 = ({list})"),
        }
    }

    fn modbus(&self, slave: &ModbusSlave) -> String {
        let point = slave.silent_point.map(|point| format!(", {}", self.address(point))).unwrap_or_default();
        let blocks = slave.blocks.iter().map(|ModbusBlock { word, registers }| {
            format!("W{word}, {}, {}", self.map.places_in(*registers).count(), self.address(registers.first))
        });
        self.block(&format!("MODBUS {} ({}{point}) =", slave.address, slave.timeout_ms), blocks)
    }

    pub(super) fn settings(&self) -> Vec<String> {
        let settings = &self.program.settings;
        let mut lines = Vec::new();
        lines.extend(settings.address.map(|address| match self.is_classic {
            true => format!("ADDRESS = {address}"),
            false => format!("ADDRESS = ({address})"),
        }));
        lines.extend(settings.id.iter().map(|id| format!("ID = ({id})")));
        lines.extend(
            settings.protocols.iter().map(|&(connection, protocol)| self.protocol(connection, protocol)),
        );
        lines.extend(settings.modbus_slaves.iter().map(|slave| self.modbus(slave)));
        for (name, ranges) in [("SHARE", &settings.shared), ("NETWORK", &settings.network)] {
            lines.extend(ranges.iter().map(|range| {
                format!("{name} = ({}..{})", self.address(range.first), self.address(range.last))
            }));
        }
        lines.extend(settings.network_nodes.map(|nodes| format!("NODESNUM = ({nodes})")));
        lines.extend(settings.public_virtuals.map(
            |PublicVirtuals { first_address, count, points_per_address }| {
                format!("PUBLICV = ({first_address}, {count}, {points_per_address})")
            },
        ));
        lines.extend(settings.fail_points.iter().map(|(point, ports)| {
            format!(
                "MODFAIL({}) = ({})",
                self.address(*point),
                joined(ports.iter().map(Port::to_string), ", ")
            )
        }));

        let assignment = |range, value: Option<u16>| {
            format!("{} = {}", self.range(range), value.map_or("-".to_owned(), |value| value.to_string()))
        };
        let blocks: [(&str, Vec<String>); 4] = [
            ("POWERON =", settings.power_on.iter().map(|&(range, value)| assignment(range, value)).collect()),
            (
                "FAIL =",
                settings.fail_values.iter().map(|&(range, value)| assignment(range, Some(value))).collect(),
            ),
            ("FIELDtoRAM =", settings.field_to_ram.iter().map(|&range| self.range(range)).collect()),
            ("RAMtoFIELD =", settings.ram_to_field.iter().map(|&range| self.range(range)).collect()),
        ];
        lines.extend(
            blocks
                .into_iter()
                .filter(|(_, entries)| !entries.is_empty())
                .map(|(head, entries)| self.block(head, entries)),
        );
        lines
    }

    pub(super) fn modules(&self) -> Vec<String> {
        let declared = self.program.modules.iter().filter(|module| module.is_declared);
        let ports = |module: &Module| joined(module.ports.iter().map(Port::to_string), ", ");
        let line = |module: &Module| match &module.model {
            Some(model) => format!("{model} = ({})", ports(module)),
            None => format!("CONF ({})", ports(module)),
        };
        declared.map(line).collect()
    }
}
