//! The configuration directives and the module declarations.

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
        let list = name.map_or("FXPXT".to_owned(), |name| format!("FXPXT, {name}"));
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
        if let Some(address) = settings.address {
            lines.push(if self.is_classic {
                format!("ADDRESS = {address}")
            } else {
                format!("ADDRESS = ({address})")
            });
        }
        if let Some(id) = &settings.id {
            lines.push(format!("ID = ({id})"));
        }
        for &(connection, protocol) in &settings.protocols {
            lines.push(self.protocol(connection, protocol));
        }
        for slave in &settings.modbus_slaves {
            lines.push(self.modbus(slave));
        }
        for (name, ranges) in [("SHARE", &settings.shared), ("NETWORK", &settings.network)] {
            for range in ranges {
                lines.push(format!("{name} = ({}..{})", self.address(range.first), self.address(range.last)));
            }
        }
        if let Some(nodes) = settings.network_nodes {
            lines.push(format!("NODESNUM = ({nodes})"));
        }
        if let Some(PublicVirtuals { first_address, count, points_per_address }) = settings.public_virtuals {
            lines.push(format!("PUBLICV = ({first_address}, {count}, {points_per_address})"));
        }
        for (point, ports) in &settings.fail_points {
            let ports = joined(ports.iter().map(Port::to_string), ", ");
            lines.push(format!("MODFAIL({}) = ({ports})", self.address(*point)));
        }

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
        for (head, entries) in blocks {
            if !entries.is_empty() {
                lines.push(self.block(head, entries));
            }
        }
        lines
    }

    pub(super) fn modules(&self) -> Vec<String> {
        let declared = self.program.modules.iter().filter(|module| module.is_declared);
        let ports = |module: &Module| joined(module.ports.iter().map(Port::to_string), ", ");
        let mut lines = Vec::new();
        let mut untyped = Vec::new();
        for module in declared {
            match &module.model {
                Some(model) => lines.push(format!("{model} = ({})", ports(module))),
                None => untyped.push(ports(module)),
            }
        }
        if !untyped.is_empty() {
            lines.push(format!("CONF ({})", untyped.join(" & ")));
        }
        lines
    }
}
