// A Nest app whose DTOs shape, hide and type XML as they do JSON. It needs tsc, for the metadata.
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Body, Controller, Get, Logger, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory, Reflector } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { IsInt, IsString } from 'class-validator';
import { XmlAttribute, XmlRootElement } from 'xml-responses';
import { XmlModule, XmlRoot, XmlSerializerInterceptor } from 'xml-responses/nestjs';
import { HOST, PORT, printCurlLines } from '../listen.js';

class NewUser {
  @IsString() name!: string;
  @IsInt() age!: number;
}

@XmlRootElement('user')
class User {
  @XmlAttribute() id: number;
  name: string;
  age: number;
  @Exclude() hash = 'hidden in both formats';

  constructor(id: number, { name, age }: Pick<NewUser, 'name' | 'age'>) {
    this.id = id;
    this.name = name;
    this.age = age;
  }
}

@Controller('users')
class Users {
  private readonly users = [new User(1, { name: 'Ada', age: 36 })];

  @Get()
  @XmlRoot('users')
  list(): User[] {
    return this.users;
  }

  @Post()
  create(@Body() given: NewUser): User {
    const user = new User(this.users.length + 1, given);
    this.users.push(user);
    return user;
  }
}

@Module({ controllers: [Users] })
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- how Nest declares a module
class App {}

async function main(): Promise<void> {
  Logger.overrideLogger(false);
  const app = await NestFactory.create(App);
  await XmlModule.setup(app, { body: true });
  app.useGlobalInterceptors(new XmlSerializerInterceptor(app.get(Reflector)));
  app.useGlobalPipes(new ValidationPipe());
  const server = (await app.listen(PORT, HOST)) as Server;
  printCurlLines((server.address() as AddressInfo).port, ['/users'], {
    '/users': '<user><name>Zoe</name><age>41</age></user>',
  });
}

void main();
